/**
 * What a user says about a system: its sources and stations, and which inputs are to be learned.
 */
@NullMarked
package dev.gemel.twin.model;

import org.jspecify.annotations.NullMarked;
