/** What the dashboard is shown of twins. */
@NullMarked
package dev.gemel.connectors.internal.view;

import org.jspecify.annotations.NullMarked;
