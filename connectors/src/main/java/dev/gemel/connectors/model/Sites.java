package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.table.Row;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.internal.naming.Suggestion;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The places that one model stands for, each with a twin of its own.
 *
 * @param field of an event, that names its site
 * @param names empty if any name makes a site
 */
@Internal
public record Sites(String field, Set<String> names) {
  private static final Pattern NAME = Pattern.compile("[^\\p{Cc}\\p{Cs}/\\\\%;]{1,100}");

  /** Why this cannot be a site, if it cannot. */
  public Optional<String> fault(String site) {
    if (site.isEmpty()) {
      return Optional.of("the event has no " + quote(field) + "; the model has sites, so add one");
    }
    if (!NAME.matcher(site).matches() || site.equals(Row.NESTED)) {
      return Optional.of(
          quote(site)
              + " cannot name a site, which stands in a URL; use up to 100 printable characters"
              + " other than / \\ % and ;");
    }
    return names.isEmpty() || names.contains(site)
        ? Optional.empty()
        : Optional.of("unknown site " + quote(site) + "; " + Suggestion.of(site, names));
  }
}
