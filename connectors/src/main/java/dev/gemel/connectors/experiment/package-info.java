/** Experiments on model files. Start from {@link dev.gemel.connectors.experiment.Setup}. */
@NullMarked
package dev.gemel.connectors.experiment;

import org.jspecify.annotations.NullMarked;
