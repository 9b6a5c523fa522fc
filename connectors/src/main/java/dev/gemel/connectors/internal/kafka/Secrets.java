package dev.gemel.connectors.internal.kafka;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Masks the secrets among client settings in a message. Kafka quotes what it cannot parse, also in
 * pieces.
 */
final class Secrets {
  private static final Pattern SECRET =
      Pattern.compile(
          "(?i)(?!.*\\.(?:class|source|location|type|url)$).*(?:password|jaas|secret|token$|credential|keystore\\.key|private\\.key|user\\.info).*");

  /** What a JAAS entry has besides its values. */
  private static final Pattern SYNTAX =
      Pattern.compile(
          "^\\s*(?:[a-z]\\w*\\.)+[A-Z]\\w*(?=[\\s;])|(?<=\\s)(?:username|password|clientId|clientSecret|scope|principal|keyTab|useKeyTab|storeKey|serviceName|awsProfileName|awsRoleArn)(?=\\s*=)|(?<=\\s)required(?=[\\s;]|$)");

  /** The name of a class or of a property. */
  private static final Pattern NAME =
      Pattern.compile(
          "(?<![\\w.])(?:org|com|io|net|software|javax?|kafka|sasl|ssl|security)(?:\\.[\\w$]+)+");

  private final List<String> values;
  private final List<String> words;

  Secrets(Map<String, String> settings) {
    values =
        settings.entrySet().stream()
            .filter(each -> SECRET.matcher(each.getKey()).matches())
            .map(
                each ->
                    each.getKey().contains("jaas")
                        ? SYNTAX.matcher(each.getValue()).replaceAll("")
                        : each.getValue())
            .toList();
    words =
        values.stream()
            .flatMap(
                value ->
                    Stream.concat(Stream.of(value), Stream.of(value.split("[^\\p{L}\\p{N}]+", -1))))
            .filter(word -> word.length() > 1 && !word.matches("username|password|required"))
            .sorted(Comparator.comparingInt(String::length).reversed())
            .toList();
  }

  String masked(String text) {
    StringBuilder shown = new StringBuilder();
    int from = 0;
    for (MatchResult name : NAME.matcher(text).results().toList()) {
      if (values.stream().noneMatch(value -> value.contains(name.group()))) {
        shown.append(withoutWords(text.substring(from, name.start()))).append(name.group());
        from = name.end();
      }
    }
    return shown + withoutWords(text.substring(from));
  }

  private String withoutWords(String text) {
    String rest = text;
    for (String word : words) {
      rest =
          rest.replaceAll(
              "(?<![\\p{L}\\p{N}])" + Pattern.quote(word) + "(?![\\p{L}\\p{N}])", "***");
    }
    return rest;
  }
}
