/** Rules that act on the state of a system, in a run or in the mirror. */
@NullMarked
package dev.gemel.des.internal.policy;

import org.jspecify.annotations.NullMarked;
