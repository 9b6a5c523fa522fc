/** The command line: wiring and presentation. */
@NullMarked
package dev.gemel.app;

import org.jspecify.annotations.NullMarked;
