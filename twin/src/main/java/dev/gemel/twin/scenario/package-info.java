/** What an experiment needs of a model, be it a model file or Java. */
@NullMarked
package dev.gemel.twin.scenario;

import org.jspecify.annotations.NullMarked;
