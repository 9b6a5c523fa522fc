package dev.gemel.connectors.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFileTest {
  private static final String SHOP =
      """
      version: 1
      name: shop
      zone: Europe/Madrid
      sources:
        orders:
          arrivals: {exponential: {mean: 4m}}
          priority: 2
          to: cut
      stations:
        cut:
          servers: 2
          service: {uniform: {min: 2m, max: 10m}}
          patience: {weibull: {shape: 1.2, scale: 20m}}
          queue_limit: 10
          breakdowns: {up: {exponential: {mean: 4h}}, repair: {constant: 15m}}
          to: {pack: 0.9, cut: 0.1}
        pack:
          servers: 1
          service: learn
      """;

  private static ModelFile parse(String text) {
    return ModelFile.parse(text, "shop.yaml");
  }

  private static Model with(String... settings) {
    return parse(SHOP).with(Stream.of(settings).map(Setting::parse).toList()).model();
  }

  @Test
  void readsEveryKey() {
    Routing onward = new Routing(List.of(1, 0), List.of(0.9, 0.1), Routing.Kind.GIVEN, true);
    assertThat(parse(SHOP).model())
        .isEqualTo(
            new Model(
                "shop",
                ZoneId.of("Europe/Madrid"),
                List.of(
                    new SourceSpec(
                        "orders",
                        new Timing.Given("exponential", new Exponential(240)),
                        2,
                        Routing.to(0))),
                List.of(
                    new StationSpec(
                            "cut",
                            new Servers.Fixed(2),
                            new Timing.Given("uniform", new Uniform(120, 600)),
                            new Timing.Given("weibull", new Weibull(1.2, 1200)),
                            onward)
                        .with(Rules.builder().queueLimit(10))
                        .with(Phase.UP, new Timing.Given("exponential", new Exponential(14_400)))
                        .with(Phase.REPAIR, new Timing.Given("constant", new Constant(900))),
                    new StationSpec(
                        "pack", new Servers.Fixed(1), Learned.FREELY, null, Routing.EXIT)),
                Feed.USUAL));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          servers: 2        | servres: 2        | line 11: stations.cut.servres    | did you mean 'servers'?
          mean: 4m          | mean: 4           | line 6: sources.orders.arrivals.exponential.mean | no unit; write 4s or 4m
          mean: 4m          | mean: -4m         | line 6                           | is negative
          mean: 4m          | mean: 4min        | line 6                           | like 90s
          mean: 4m          | mean:4m           | line 6                           | space after the colon
          pack: 0.9         | pack: 0.7         | line 16: stations.cut.to         | sum to 0.8, not 1
          pack: 0.9         | pakc: 0.9         | line 16: stations.cut.to.pakc    | unknown station 'pakc'; did you mean 'pack'?
          to: cut           | to: drill         | line 8: sources.orders.to        | use one of: cut, pack
          pack: 0.9, cut: 0.1 | cut: 1          | line 16                          | reaches the exit
          uniform           | unifrom           | line 12                          | did you mean 'uniform'?
          min: 2m           | min: 20m          | line 12                          | must not exceed max
          shape: 1.2,       | ""                | line 13                          | 'shape' is missing
          servers: 1        | servers: 1.5      | line 18                          | whole number
          servers: 2        | servers: unlimited | line 15                         | cannot break down
          service: learn    | service: lern     | line 19                          | did you mean 'learn'?
          service: learn    | service: 3m       | line 19                          | {constant: 180s}
          service: learn    | service: {learn: gama} | line 19                     | did you mean 'gamma'?
          service: learn    | service: [1, 2]   | line 19                          | no lists
          service: learn    | servers: 3        | line 19                          | twice
          service: learn    | service: {a       | line 20                          | not valid YAML
          service: learn    | service: &a {b: *a} | line 19                        | limit
          Europe/Madrid     | Europe/Madird     | line 3: zone                     | did you mean 'Europe/Madrid'?
          version: 1        | version: 2        | line 1: version                  | reads version 1
          name: shop        | name: my shop     | line 2: name                     | topic
          """)
  void aFaultNamesItsLineKeyAndMend(String right, String wrong, String place, String fix) {
    assertThatThrownBy(() -> parse(SHOP.replace(right, wrong)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("shop.yaml, " + place, fix);
  }

  @Test
  void anyDamageGivesAModelOrAClearRefusal() {
    RandomStream random = RandomStream.of(1);
    String noise = "{}[]:,-&*!#'\"\n\t 0.e9m\u0000";
    int refused = 0;
    for (int trial = 0; trial < 3000; trial++) {
      StringBuilder text = new StringBuilder(SHOP);
      int at = random.below(text.length());
      text.replace(
          at, at + random.below(3), String.valueOf(noise.charAt(random.below(noise.length()))));
      try {
        parse(text.toString());
      } catch (BadInputException e) {
        assertThat(e).hasMessageStartingWith("shop.yaml, line ");
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(2000);
  }

  @Test
  void readsHowToLearn() {
    assertThat(
            with("stations.pack.service={learn: gamma, drift: none, prior: {mean: 1m, sd: 10s}}")
                .stations()
                .get(1)
                .timing(Phase.SERVICE, 0))
        .isEqualTo(new Learned(LearnedFamily.GAMMA, false, new MeanPrior(60, 10), 1));
    assertThat(with("stations.cut.to=learn").stations().get(0).to(0).targets())
        .containsExactly(Routes.EXIT, 0, 1);
  }

  @Test
  void aDailyScheduleFollowsTheWallClockThroughSummerTime() {
    Servers.Shifts daily =
        (Servers.Shifts)
            with("stations.pack.servers={daily: {8:00: 3, 17:00: 1}}").stations().get(1).servers();
    // Madrid's clocks went forward that night, so eight o'clock came seven hours after midnight.
    Schedule day =
        daily.over(
            ZoneId.of("Europe/Madrid"),
            (double) Instant.parse("2024-03-30T23:00:00Z").getEpochSecond(),
            86_400);
    assertThat(DoubleStream.of(0, 6.99, 7, 15.99, 16).map(hours -> day.at(3600 * hours)).toArray())
        .containsExactly(1, 1, 3, 3, 1);
  }

  @Test
  void settingsChangeOneValueOrAWholeInput() {
    assertThat(
            with("stations.cut.service.uniform.max=5m").stations().get(0).timing(Phase.SERVICE, 0))
        .isEqualTo(new Timing.Given("uniform", new Uniform(120, 300)));
    Timing minute = new Timing.Given("exponential", new Exponential(60));
    assertThat(
            with("stations.cut.service.exponential.mean=1m")
                .stations()
                .get(0)
                .timing(Phase.SERVICE, 0))
        .isEqualTo(minute);
    assertThat(
            with("stations.pack.service.exponential.mean=1m")
                .stations()
                .get(1)
                .timing(Phase.SERVICE, 0))
        .isEqualTo(minute);
    assertThat(with("stations.pack.service.factor=1.2").stations().get(1).timing(Phase.SERVICE, 0))
        .isEqualTo(new Learned(null, true, null, 1.2));
    assertThat(parse(SHOP).with(List.of(Setting.parse("stations.pack.servers=1"))).restaffed())
        .containsExactly("pack");
  }

  @Test
  void aWrongSettingIsNamed() {
    assertThatThrownBy(() -> with("stations.cutt.servers=3"))
        .hasMessageContainingAll("stations.cutt.servers=3", "did you mean 'cut'?");
    assertThatThrownBy(() -> with("stations.cut.server=3"))
        .hasMessageContainingAll("stations.cut.server=3", "did you mean 'servers'?");
    assertThatThrownBy(() -> with("stations.pack.service.mean=1m"))
        .hasMessageContaining("stations.pack.service.factor=1.2");
    assertThatThrownBy(() -> with("servers")).hasMessageContaining("PATH=VALUE");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          stations.cut.order=fifo                        | first_come
          stations.cut.needs=crew                        | pools: {operators: 2}
          stations.cut.batch=11                          | raise queue_limit
          stations.cut.assemble=2                        | cannot abandon
          stations.cut.classes={order: {to: exit}}       | did you mean 'orders'?
          stations.cut.to={shortest: [pack, exit]}       | unknown station 'exit'
          stations.cut.balk=2                            | from 0 to 1
          stations.pack.servers={weekly: {mo: {8:00: 1}}} | like mon
          sources.orders.arrivals={rate: 30}             | like 30/h
          sources.orders.route=[cut]                     | remove one of them
          """)
  void aMechanismThatCannotWorkIsRefusedWithTheMend(String setting, String fix) {
    assertThatThrownBy(() -> with(setting))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(fix);
  }

  @Test
  void changesInTheNumberOfServersAddUp() {
    assertThat(
            with("stations.cut.servers=+2", "stations.cut.servers=-1")
                .stations()
                .get(0)
                .rules()
                .added())
        .isEqualTo(1);
  }
}
