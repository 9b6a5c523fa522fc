package dev.gemel.connectors.internal.http;

import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.ServedModels;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.util.Optional;

/** The twin that a request's path names. */
record NamedTwin(LiveModel model, String site) {
  static NamedTwin of(Context context, ServedModels served) {
    String[] name = context.pathParam("name").split("@", 2);
    LiveModel model = served.models().get(name[0]);
    if (model == null) {
      throw new HttpResponseException(
          404,
          "no twin is named "
              + BadInputException.quote(name[0])
              + "; "
              + Suggestion.of(name[0], served.models().keySet()));
    }
    if (model.whyStopped().isPresent()) {
      throw new HttpResponseException(503, model.whyStopped().get());
    }
    String site = name.length == 1 ? "" : name[1];
    Optional<String> fault = site.isEmpty() ? Optional.empty() : model.plan().fault(site);
    if (fault.isPresent()) {
      throw new HttpResponseException(404, fault.get());
    }
    return new NamedTwin(model, site);
  }
}
