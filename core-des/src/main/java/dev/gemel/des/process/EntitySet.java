package dev.gemel.des.process;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Predicate;

/**
 * Entities in first-in or last-in order, with statistics of their number and their stays. It never
 * blocks.
 */
public final class EntitySet<T> implements Iterable<T> {
  private record Member<T>(T entity, double since) {}

  private final Engine engine;
  private final String name;
  private final boolean firstIn;
  private final IntrusiveList<Member<T>> members = new IntrusiveList<>();
  private final Variable sizes;
  private final Variable stays;
  private int size;

  private EntitySet(Environment env, String name, boolean firstIn) {
    engine = env.engine;
    this.name = env.pathTo(name);
    this.firstIn = firstIn;
    sizes = Variable.timeWeighted(env, name + ".size", 0);
    stays = Variable.tallied(env, name + ".stay");
  }

  /** The first in is the first out. */
  public static <T> EntitySet<T> fifo(Environment env, String name) {
    return new EntitySet<>(env, name, true);
  }

  /** The last in is the first out. */
  public static <T> EntitySet<T> lifo(Environment env, String name) {
    return new EntitySet<>(env, name, false);
  }

  public void add(T entity) {
    members.add(new Member<>(requireNonNull(entity, "an entity cannot be null"), engine.now()));
    sizes.set(++size);
  }

  /** The next to come out. */
  public T first() {
    return find(entity -> true, "is empty").item.entity;
  }

  public T removeFirst() {
    return take(find(entity -> true, "is empty"));
  }

  /** Takes out the first that passes the test. */
  public T removeFirst(Predicate<? super T> test) {
    return take(find(test, "has no such entity"));
  }

  public void remove(T entity) {
    take(find(entity::equals, "does not hold that entity"));
  }

  public boolean anyMatch(Predicate<? super T> test) {
    return members.find(firstIn, member -> test.test(member.entity)) != null;
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  /** Their number, over time. */
  public Variable sizes() {
    return sizes;
  }

  /** How long each that has left had stayed. */
  public Variable stays() {
    return stays;
  }

  /** Goes over a copy, in the order in which they would come out. */
  @Override
  public Iterator<T> iterator() {
    List<Member<T>> all = members.toList();
    if (!firstIn) {
      Collections.reverse(all);
    }
    return all.stream().map(Member::entity).iterator();
  }

  @Override
  public String toString() {
    return name;
  }

  private IntrusiveList.Link<Member<T>> find(Predicate<? super T> test, String otherwise) {
    IntrusiveList.Link<Member<T>> link = members.find(firstIn, member -> test.test(member.entity));
    if (link == null) {
      throw new NoSuchElementException(name + " " + otherwise + " at time " + engine.now());
    }
    return link;
  }

  private T take(IntrusiveList.Link<Member<T>> link) {
    members.remove(link);
    sizes.set(--size);
    stays.set(engine.now() - link.item.since);
    return link.item.entity;
  }
}
