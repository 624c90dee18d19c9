package server;

import static java.nio.charset.StandardCharsets.UTF_8;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.interceptor.api.Hook;
import ca.uhn.fhir.interceptor.api.Pointcut;
import ca.uhn.fhir.rest.api.server.RequestDetails;
import ca.uhn.fhir.rest.server.RestfulServer;
import ca.uhn.fhir.rest.server.provider.HashMapResourceProvider;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.hl7.fhir.r4.model.AuditEvent;

/** An audit record repository, which also keeps each request's body as it came. */
public final class Repository extends RestfulServer {
  /** The bodies that were posted, and how many events HAPI stored from them. */
  record Arrivals(List<String> bodies, int stored) {}

  private final HashMapResourceProvider<AuditEvent> events;
  private final List<String> bodies = new CopyOnWriteArrayList<>();

  Repository(FhirContext context) {
    super(context);
    events = new HashMapResourceProvider<>(context, AuditEvent.class);
    registerProviders(events, new Bundles(List.of(events)));
    registerInterceptor(new Recorder());
  }

  Arrivals arrivals() {
    return new Arrivals(bodies, events.getStoredResources().size());
  }

  public final class Recorder {
    @Hook(Pointcut.SERVER_INCOMING_REQUEST_PRE_HANDLED)
    public void record(RequestDetails request) {
      bodies.add(new String(request.loadRequestContents(), UTF_8));
    }
  }
}
