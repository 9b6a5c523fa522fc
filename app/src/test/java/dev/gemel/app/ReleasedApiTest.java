package dev.gemel.app;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import dev.gemel.des.internal.Internal;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The release's public types and signatures, from a list. It needs no copy of the release, unlike
 * .ci/api, which applies all the rules of binary and source compatibility.
 */
class ReleasedApiTest {
  private final Contract api = new Contract();

  @Test
  void everyTypeAndSignatureIsKept() throws IOException {
    ArchitectureTest.GEMEL.stream()
        .filter(type -> !ArchitectureTest.isInternal(type))
        .forEach(this::describe);
    api.assertKeeps("api.txt");
  }

  private void describe(JavaClass type) {
    String subject = type.getName();
    Class<?> reflected = type.reflect();
    boolean extensible =
        !Modifier.isFinal(reflected.getModifiers())
            && !reflected.isSealed()
            && (type.isInterface()
                || type.getConstructors().stream().anyMatch(ReleasedApiTest::isApi));
    api.offer(subject, type.isInterface() ? "interface" : type.isEnum() ? "enum" : "class");
    if (extensible) {
      api.offer(subject, "extensible");
      Stream.of(reflected.getMethods())
          .filter(method -> Modifier.isAbstract(method.getModifiers()))
          .forEach(method -> api.require(subject, signature(method)));
    }
    Stream.concat(type.getAllRawSuperclasses().stream(), type.getAllRawInterfaces().stream())
        .filter(parent -> !ArchitectureTest.isInternal(parent))
        .filter(parent -> !parent.getName().matches("java\\.lang\\.(Object|Record|constant.*)"))
        .forEach(parent -> api.offer(subject, "is a " + name(parent.reflect())));
    // Inherited members count, also those of a supertype that is not public.
    Stream.<JavaCodeUnit>concat(type.getConstructors().stream(), type.getAllMethods().stream())
        .filter(member -> isApi(member) && !member.getName().matches("equals|hashCode|toString"))
        .forEach(member -> api.offer(subject, signature((Executable) member.reflect())));
    type.getAllFields().stream()
        .filter(ReleasedApiTest::isApi)
        .forEach(field -> api.offer(subject, signature(field.reflect())));
  }

  private static boolean isApi(JavaMember member) {
    return (member.getModifiers().contains(JavaModifier.PUBLIC)
            || member.getModifiers().contains(JavaModifier.PROTECTED))
        && !member.getModifiers().contains(JavaModifier.SYNTHETIC)
        && !member.isAnnotatedWith(Internal.class)
        && member.getOwner().getName().startsWith("dev.gemel")
        && !member.getOwner().getName().contains(".internal.");
  }

  private static String signature(Field field) {
    return (Modifier.isStatic(field.getModifiers()) ? "static " : "")
        + field.getName()
        + ": "
        + name(field.getGenericType());
  }

  private static String signature(Executable code) {
    String parameters =
        "(" + names(code.getGenericParameterTypes()) + (code.isVarArgs() ? "...)" : ")");
    String thrown = names(code.getGenericExceptionTypes());
    return (Modifier.isStatic(code.getModifiers()) ? "static " : "")
        + (code instanceof Method method
            ? method.getName() + parameters + ": " + name(method.getGenericReturnType())
            : "new" + parameters)
        + (thrown.isEmpty() ? "" : " throws " + thrown);
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(ReleasedApiTest::name).collect(Collectors.joining(", "));
  }

  private static String name(Type type) {
    return type.getTypeName().replaceAll("\\b(java\\.lang|java\\.util|dev\\.gemel)\\.", "");
  }
}
