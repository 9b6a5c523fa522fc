/** Finds the cheapest shifts under which targets hold in every period. */
@NullMarked
package dev.gemel.twin.internal.roster;

import org.jspecify.annotations.NullMarked;
