/**
 * Facts, forward rules and backward goals, for a simulation or alone. Start from {@link
 * dev.gemel.des.knowledge.KnowledgeBase}. It needs {@code org.evrete:evrete-core}.
 */
@NullMarked
package dev.gemel.des.knowledge;

import org.jspecify.annotations.NullMarked;
