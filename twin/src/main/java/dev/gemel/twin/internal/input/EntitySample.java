package dev.gemel.twin.internal.input;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The attributes of a source's past entities: all of the latest, and ever fewer of the older, as in
 * an exponential histogram (Datar and others, 2002). It reaches back some millions of entities.
 */
final class EntitySample extends Stateful<EntitySample> {
  private static final int LATEST = 1000;
  private static final int PER_TIER = 500;
  private static final int TIERS = 6;

  /** Each tier keeps one in so many of those that the tier before it drops. */
  private static final int THINNING = 4;

  /** An entity that came at a time, and stands for {@code weight} of them. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Member(String entity, double time, long weight, double[] attributes) {}

  private static final class Tier extends Stateful<Tier> {
    @Stored Deque<Member> members = new ArrayDeque<>();
    @Stored long offered;
  }

  @Stored private KeyedRecords<Member> latest = new KeyedRecords<>(Member.class, Member::entity);
  @Stored private List<Tier> tiers = new ArrayList<>();
  @Stored private long entities;

  long entities() {
    return entities;
  }

  /** An entity that is among the latest already only gains attributes. */
  void add(String entity, double time, double[] attributes) {
    Member known = latest.get(entity);
    latest.put(new Member(entity, known == null ? time : known.time, 1, attributes));
    entities += known == null ? 1 : 0;
    Member dropped =
        latest.size() > LATEST ? latest.remove(requireNonNull(latest.oldest()).entity) : null;
    for (int i = 0; dropped != null && i < TIERS; i++) {
      if (i == tiers.size()) {
        tiers.add(new Tier());
      }
      Tier tier = tiers.get(i);
      // One of each group is kept at random, since a fixed place could follow a cycle in the
      // stream.
      long place = Math.floorMod(RandomStream.derive(i, tier.offered / THINNING), THINNING);
      if (tier.offered++ % THINNING == place) {
        tier.members.add(
            new Member("", dropped.time, THINNING * dropped.weight, dropped.attributes));
      }
      dropped = tier.members.size() > PER_TIER ? tier.members.remove() : null;
    }
  }

  /** The oldest first. Those of weight 1 are the latest. */
  List<Member> members() {
    return Stream.concat(
            IntStream.range(0, tiers.size())
                .boxed()
                .flatMap(i -> tiers.get(tiers.size() - 1 - i).members.stream()),
            latest.all().stream())
        .toList();
  }

  /** Must follow a restore. */
  void renumber(Renumbering renumbering) {
    UnaryOperator<Member> current =
        old -> new Member(old.entity, old.time, old.weight, renumbering.attributes(old.attributes));
    latest.update(old -> Optional.of(current.apply(old)));
    tiers.forEach(
        tier ->
            tier.members =
                tier.members.stream()
                    .map(current)
                    .collect(Collectors.toCollection(ArrayDeque::new)));
  }
}
