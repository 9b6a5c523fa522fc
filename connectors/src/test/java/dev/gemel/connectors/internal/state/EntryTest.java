package dev.gemel.connectors.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EntryTest {
  private final Random random = new Random(1);
  private final Entry.Reader reader = new Entry.Reader(partition -> "p" + partition);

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
    Chunk.Writer writer = new Chunk.Writer();
    for (int round = 0; round < 50; round++) {
      List<Entry> entries = Stream.generate(this::entry).limit(100).toList();
      entries.forEach(writer::add);
      byte[] chunk = writer.take();
      assertThat(chunk).isEqualTo(Chunk.of(entries.stream().map(Entry::bytes).toList()));
      List<ByteSlice> blocks = Chunk.blocks(chunk);
      assertThat(blocks.stream().map(reader::read)).containsExactlyElementsOf(entries);
      for (int i = 0; i < blocks.size(); i++) {
        assertThat(Entry.site(blocks.get(i))).isEqualTo(entries.get(i).site());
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
    assertThatThrownBy(() -> reader.read(new ByteSlice(whole.bytes, 0, whole.length() - 1)))
        .isInstanceOf(IndexOutOfBoundsException.class);
  }
}
