/** What the engine knows of one entity, and the inputs that depend on it. */
@NullMarked
package dev.gemel.des.internal.entity;

import org.jspecify.annotations.NullMarked;
