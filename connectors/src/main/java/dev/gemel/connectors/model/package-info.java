/** Reads model files, and changes them for what-ifs. */
@NullMarked
package dev.gemel.connectors.model;

import org.jspecify.annotations.NullMarked;
