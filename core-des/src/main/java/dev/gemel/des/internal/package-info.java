/** No package named {@code internal}, or below one, is part of the API. */
@NullMarked
package dev.gemel.des.internal;

import org.jspecify.annotations.NullMarked;
