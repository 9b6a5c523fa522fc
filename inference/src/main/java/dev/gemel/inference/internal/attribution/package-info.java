/** Splits a variance among inputs. */
@NullMarked
package dev.gemel.inference.internal.attribution;

import org.jspecify.annotations.NullMarked;
