package dev.gemel.des.process;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A list from which any item is taken out in constant time, by its link. */
final class IntrusiveList<T> {
  static final class Link<T> {
    final T item;
    private @Nullable Link<T> previous;
    private @Nullable Link<T> next;
    private boolean linked = true;

    private Link(T item) {
      this.item = item;
    }
  }

  private @Nullable Link<T> first;
  private @Nullable Link<T> last;

  Link<T> add(T item) {
    Link<T> link = new Link<>(item);
    link.previous = last;
    if (last == null) {
      first = link;
    } else {
      last.next = link;
    }
    last = link;
    return link;
  }

  /** Does nothing if it is out already. */
  void remove(Link<T> link) {
    if (!link.linked) {
      return;
    }
    if (link.previous == null) {
      first = link.next;
    } else {
      link.previous.next = link.next;
    }
    if (link.next == null) {
      last = link.previous;
    } else {
      link.next.previous = link.previous;
    }
    link.linked = false;
    link.previous = null;
    link.next = null;
  }

  /** The oldest link that passes the test, or the newest. */
  @Nullable Link<T> find(boolean oldest, Predicate<? super T> test) {
    Link<T> link = oldest ? first : last;
    while (link != null && !test.test(link.item)) {
      link = oldest ? link.next : link.previous;
    }
    return link;
  }

  @Nullable T poll() {
    Link<T> link = first;
    if (link == null) {
      return null;
    }
    remove(link);
    return link.item;
  }

  List<T> toList() {
    List<T> items = new ArrayList<>();
    for (Link<T> link = first; link != null; link = link.next) {
      items.add(link.item);
    }
    return items;
  }
}
