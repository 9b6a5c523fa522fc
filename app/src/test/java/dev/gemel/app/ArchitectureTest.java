package dev.gemel.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.gemel.des.internal.Internal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  static final JavaClasses GEMEL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.gemel");

  @Test
  void importsRunOneWay() {
    List<String> modules =
        Stream.of("des", "inference", "twin", "connectors", "app")
            .map(name -> "dev.gemel." + name + "..")
            .toList();
    for (int i = 1; i < modules.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(modules.get(i - 1))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(modules.subList(i, modules.size()).toArray(String[]::new))
          .check(GEMEL);
    }
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.gemel.(**)").should().beFreeOfCycles().check(GEMEL);
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(
            GEMEL.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void inferenceKnowsNothingOfQueues() {
    noClasses()
        .that()
        .resideInAPackage("dev.gemel.inference..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.gemel.des.flow", "dev.gemel.des.kernel", "dev.gemel.des.statistics")
        .check(GEMEL);
  }

  @Test
  void theTwinDoesNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage("dev.gemel.twin..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.nio.file..", "java.nio.channels..", "java.net..")
        .check(GEMEL);
  }

  /**
   * A public member that exposes an internal type must be marked internal. The rest of the API is
   * then self-contained, and can be compared with a release's.
   */
  @Test
  void membersThatExposeInternalTypesAreMarkedInternal() {
    assertThat(
            GEMEL.stream()
                .filter(type -> !isInternal(type))
                .flatMap(type -> type.getMembers().stream())
                .filter(
                    member ->
                        member.getModifiers().contains(JavaModifier.PUBLIC)
                            && !member.isAnnotatedWith(Internal.class))
                .filter(
                    member ->
                        member.getAllInvolvedRawTypes().stream()
                            .anyMatch(
                                type -> type.getName().startsWith("dev.gemel") && isInternal(type)))
                .map(JavaMember::getFullName))
        .isEmpty();
  }

  static boolean isInternal(JavaClass type) {
    return type.getName().contains(".internal.")
        || type.isAnnotatedWith(Internal.class)
        || !type.getModifiers().contains(JavaModifier.PUBLIC)
        || type.getEnclosingClass().filter(ArchitectureTest::isInternal).isPresent();
  }
}
