package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ContractTest {
  private static final String RELEASED =
      "{'at': 'noon', 'behind': null, 'metrics': {'a.wait': {'mean': 1}}, 'alerts': [{'kind':"
          + " ''}]}";

  private static Contract answer(String json) throws IOException {
    Contract contract = new Contract();
    contract.offerJson("answer", new ObjectMapper().readTree(json.replace('\'', '"')));
    return contract;
  }

  private static List<String> breachesAfter(String from, String to) throws IOException {
    return answer(RELEASED.replace(from, to)).breaches(answer(RELEASED).lines());
  }

  @Test
  void newKeysAndOtherValuesKeepTheContract() throws IOException {
    assertThat(breachesAfter("'noon'", "'dusk', 'orders': {}")).isEmpty();
    assertThat(breachesAfter("{'mean': 1}", "{'mean': 2.5, 'q99': 3}, 'a.p95': {}")).isEmpty();
    assertThat(breachesAfter("null", "'by a minute'")).isEmpty();
  }

  @Test
  void aLostKeyNameOrTypeBreaksIt() throws IOException {
    assertThat(breachesAfter("'kind'", "'type'"))
        .containsExactly("answer: lost /alerts[]/kind string");
    assertThat(breachesAfter("a.wait", "a.delay")).containsExactly("answer: lost /metrics/a.wait");
    assertThat(breachesAfter("1", "'1'")).containsExactly("answer: lost /metrics/*/mean number");
    assertThat(breachesAfter("'behind': null,", "")).containsExactly("answer: lost /behind");
  }

  @Test
  void onlyANewSubjectMayRequireMore() {
    Contract released = new Contract();
    released.require("replay", "--topic");
    released.offer("check", "--json");

    Contract later = new Contract();
    later.require("replay", "--kafka");
    later.require("replay", "--to", "--topic");
    later.require("learn", "--save");
    assertThat(later.breaches(released.lines()))
        .containsExactly("check: is gone", "replay: newly requires --kafka");
  }
}
