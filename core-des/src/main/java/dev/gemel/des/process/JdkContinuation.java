package dev.gemel.des.process;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.jspecify.annotations.Nullable;

/**
 * A coroutine on the continuations beneath the JDK's virtual threads. It needs Java 21 and {@code
 * --add-exports java.base/jdk.internal.vm=ALL-UNNAMED}.
 */
final class JdkContinuation implements Coroutine {
  /** A record in a constant, so that the compiler inlines its handles. */
  private record Handles(
      MethodHandle create, MethodHandle run, MethodHandle suspend, MethodHandle current) {}

  private static final @Nullable Handles HANDLES = find();

  private final Object continuation;

  JdkContinuation(Runnable body) {
    try {
      continuation = (Object) requireNonNull(HANDLES).create.invokeExact(body);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  static boolean isAvailable() {
    return HANDLES != null;
  }

  @Override
  public void resume() {
    try {
      requireNonNull(HANDLES).run.invokeExact(continuation);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  @Override
  public void suspend() {
    try {
      requireNonNull(HANDLES).suspend.invokeExact();
    } catch (IllegalStateException pinned) {
      throw new IllegalStateException(
          "a process cannot block inside synchronized code or a static initializer; move the call"
              + " out of it",
          pinned);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  @Override
  public boolean isCurrent() {
    try {
      return (Object) requireNonNull(HANDLES).current.invokeExact() == continuation;
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  private static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return thrown instanceof RuntimeException exception
        ? exception
        : new IllegalStateException(thrown);
  }

  private static @Nullable Handles find() {
    if (Runtime.version().feature() < 21) {
      return null;
    }
    try {
      Class<?> type = Class.forName("jdk.internal.vm.Continuation");
      Class<?> scopeType = Class.forName("jdk.internal.vm.ContinuationScope");
      Object scope = scopeType.getConstructor(String.class).newInstance("gemel");
      MethodHandles.Lookup lookup = MethodHandles.lookup();
      return new Handles(
          lookup
              .unreflectConstructor(type.getConstructor(scopeType, Runnable.class))
              .bindTo(scope)
              .asType(MethodType.methodType(Object.class, Runnable.class)),
          lookup
              .unreflect(type.getMethod("run"))
              .asType(MethodType.methodType(void.class, Object.class)),
          lookup
              .unreflect(type.getMethod("yield", scopeType))
              .bindTo(scope)
              .asType(MethodType.methodType(void.class)),
          lookup
              .unreflect(type.getMethod("getCurrentContinuation", scopeType))
              .bindTo(scope)
              .asType(MethodType.methodType(Object.class)));
    } catch (ReflectiveOperationException notExported) {
      return null;
    }
  }
}
