/**
 * Calibrates a model that is written in Java, and opens it to experiments. Start from {@link
 * dev.gemel.twin.study.Study}.
 */
@NullMarked
package dev.gemel.twin.study;

import org.jspecify.annotations.NullMarked;
