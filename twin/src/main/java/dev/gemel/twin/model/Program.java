package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import java.util.List;

/** A model that is written in Java, and takes the place of the network of stations. */
@Internal
public interface Program {
  List<String> outputs();

  /** The names that its events may give as their station. */
  List<String> stations();

  /** The names that its readings may give as their sensor. */
  List<String> sensors();

  /** The paths that a what-if can set. */
  List<String> paths();

  /** The same with these settings, each as {@code PATH=VALUE}. */
  Program with(List<String> settings);
}
