/** The bridge from an MQTT broker to a twin's topic. */
@NullMarked
package dev.gemel.connectors.internal.mqtt;

import org.jspecify.annotations.NullMarked;
