/** What a twin needs of a model that is written in Java. */
@NullMarked
package dev.gemel.twin.internal.program;

import org.jspecify.annotations.NullMarked;
