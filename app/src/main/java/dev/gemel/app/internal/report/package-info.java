/** Reports as single HTML files, with their plots as inline SVG. */
@NullMarked
package dev.gemel.app.internal.report;

import org.jspecify.annotations.NullMarked;
