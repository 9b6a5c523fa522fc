package dev.gemel.connectors.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.des.internal.state.DamagedStateException;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EntryTest {
  private final Random random = new Random(1);

  private static Entry decode(ByteSlice bytes) {
    return Entry.decode(bytes, partition -> "p" + partition);
  }

  private String text() {
    List<String> parts = List.of("a", "b", "é", "Ā", "😀", "\0", "x".repeat(126));
    StringBuilder text = new StringBuilder();
    for (int left = random.nextInt(4); left > 0; left--) {
      text.append(parts.get(random.nextInt(parts.size())));
    }
    return text.toString();
  }

  private Entry entry() {
    int partition = random.nextInt(300);
    long offset = (random.nextLong() >>> 2) >> random.nextInt(62);
    Event event =
        new Event(
            random.nextLong(),
            random.nextBoolean(),
            List.of(EventType.values()).get(random.nextInt(EventType.values().length)),
            text(),
            text(),
            text(),
            text(),
            text(),
            random.nextBoolean() ? Double.NaN : random.nextGaussian(),
            text(),
            new Event.Origin("p" + partition, offset));
    return switch (random.nextInt(8)) {
      case 0 -> new Entry(text(), 0, -1, -1, new Entry.Skipped());
      case 1 -> new Entry(text(), 1, partition, offset, new Entry.Unreadable(text(), text()));
      default -> new Entry(text(), random.nextLong(), partition, offset, new Entry.Received(event));
    };
  }

  @Test
  void entriesComeOutOfAChunkAsTheyWentIn() {

    for (int round = 0; round < 50; round++) {
      List<Entry> entries = Stream.generate(this::entry).limit(100).toList();
      List<ByteSlice> blocks = Chunk.blocks(Chunk.of(entries.stream().map(Entry::bytes).toList()));
      assertThat(blocks.stream().map(EntryTest::decode)).containsExactlyElementsOf(entries);
      for (int i = 0; i < blocks.size(); i++) {

        assertThat(Entry.partition(blocks.get(i))).isEqualTo(entries.get(i).partition());
        assertThat(Entry.isEvent(blocks.get(i)))
            .isEqualTo(entries.get(i).content() instanceof Entry.Received);
      }
    }
  }

  @Test
  void anEventHasTheBytesThatTheManualGives() {
    Event event = Event.of(1, EventType.END, "c7", "", "vip");
    assertThat(
            HexFormat.of()
                .formatHex(new Entry("s", 5, 2, 200, new Entry.Received(event)).bytes().bytes))
        .isEqualTo(
            "02"
                + "00000000000f4240"
                + "0000000000000005"
                + "03"
                + "c901"
                + "0173"
                + "0a"
                + "026337"
                + "03766970");
  }

  @Test
  void anEntryThatIsCutShortIsNotReadOnIntoTheNext() {
    ByteSlice whole = new Entry("", 1, 0, 0, new Entry.Unreadable("why", "what")).bytes();
    assertThatThrownBy(() -> decode(new ByteSlice(whole.bytes, 0, whole.length - 1)))
        .isInstanceOf(DamagedStateException.class);
  }

  @Test
  void theCodesOfEventsAreThoseOfTheFirstFormatAndNoneIsThatOfAnotherEntry() {
    Map<String, Integer> codes = new HashMap<>();
    for (EventType type : EventType.values()) {
      ByteSlice entry =
          new Entry("", 0, 0, 0, new Entry.Received(Event.of(0, type, "", "", ""))).bytes();
      assertThat(Entry.isEvent(entry)).isTrue();
      codes.put(type.label(), (int) entry.bytes[0]);
    }
    assertThat(codes)
        .containsAllEntriesOf(
            Map.of(
                "arrive",
                0,
                "start",
                1,
                "end",
                2,
                "abandon",
                3,
                "fail",
                4,
                "repair",
                5,
                "capacity",
                6,
                "reading",
                7));
  }
}
