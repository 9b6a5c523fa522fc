package dev.gemel.des.internal.entity;

/** What a duration or a route may depend on. */
public interface Covariates {
  /** The index of the entity's class. */
  int source();

  /** A number, or the code of a category; NaN if it is not known. */
  double attribute(int index);

  /** How many were waiting when it came to its station. */
  int queueMet();

  /** How often it has come to a station, the present visit included. */
  int visits(int station);

  /** The index of the team that serves it, or -1. */
  int team();
}
