/**
 * Models as plain blocking Java: processes, the resources they share, continuous state, and their
 * statistics. Start from {@link dev.gemel.des.process.Environment}.
 */
@NullMarked
package dev.gemel.des.process;

import org.jspecify.annotations.NullMarked;
