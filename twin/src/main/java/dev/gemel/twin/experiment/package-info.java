/**
 * Experiments on a model: output analysis, comparison, optimisation and exploration. Start from
 * {@link dev.gemel.twin.experiment.Lab}.
 */
@NullMarked
package dev.gemel.twin.experiment;

import org.jspecify.annotations.NullMarked;
