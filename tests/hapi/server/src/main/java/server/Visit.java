package server;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.interceptor.api.Hook;
import ca.uhn.fhir.interceptor.api.Pointcut;
import ca.uhn.fhir.rest.api.PreferReturnEnum;
import ca.uhn.fhir.rest.api.SearchStyleEnum;
import ca.uhn.fhir.rest.client.api.IGenericClient;
import ca.uhn.fhir.rest.client.api.IHttpRequest;
import ca.uhn.fhir.rest.client.api.ServerValidationModeEnum;
import ca.uhn.fhir.rest.client.apache.GZipContentInterceptor;
import ca.uhn.fhir.rest.gclient.IQuery;
import ca.uhn.fhir.rest.server.exceptions.BaseServerResponseException;
import java.util.ArrayList;
import java.util.List;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Bundle.BundleType;
import org.hl7.fhir.r4.model.Bundle.HTTPVerb;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Organization;
import org.hl7.fhir.r4.model.Parameters;
import org.hl7.fhir.r4.model.Patient;
import org.hl7.fhir.r4.model.Reference;

/**
 * Makes each kind of request with HAPI's client. A step's name is its {@code X-Request-Id}, by which
 * {@code expected.txt} finds its events. The server numbers each type's resources from 1.
 */
public final class Visit {
  /** What the client saw: {@code ok}, or the status of a failure. */
  record Step(String name, String outcome) {}

  private final IGenericClient client;
  private final List<Step> steps = new ArrayList<>();
  private String step;
  private String token = Hospital.TOKEN;
  private Bundle firstPage;

  Visit(FhirContext context, String base) {
    context.getRestfulClientFactory().setServerValidationMode(ServerValidationModeEnum.NEVER);
    context.getRestfulClientFactory().setSocketTimeout(60_000);
    client = context.newRestfulGenericClient(base);
    client.registerInterceptor(this);
  }

  @Hook(Pointcut.CLIENT_REQUEST)
  public void addHeaders(IHttpRequest request) {
    request.addHeader("X-Request-Id", step);
    if (token != null) {
      request.addHeader("Authorization", "Bearer " + token);
    }
  }

  List<Step> run() {
    writes();
    reads();
    searches();
    bundles();
    failures();
    return steps;
  }

  private void writes() {
    step("create-patient", () -> client.create().resource(new Patient().setActive(true)).execute());
    step("create-minimal", () ->
        client.create().resource(new Patient().setActive(true)).prefer(PreferReturnEnum.MINIMAL).execute());
    step("create-organization", () -> client.create().resource(new Organization().setName("Ward 7")).execute());
    step("create-observation", () -> client.create().resource(pulse(1)).execute());
    var gzip = new GZipContentInterceptor();
    client.registerInterceptor(gzip);
    step("create-gzip", () -> client.create().resource(pulse(2)).prefer(PreferReturnEnum.MINIMAL).execute());
    client.unregisterInterceptor(gzip);
    step("update", () -> client.update().resource(pulse(1)).withId("Observation/1").execute());
    step("patch", () ->
        client.patch()
            .withBody("[{\"op\":\"replace\",\"path\":\"/status\",\"value\":\"amended\"}]")
            .withId("Observation/1")
            .execute());
  }

  private void reads() {
    step("read-patient", () -> client.read().resource(Patient.class).withId("1").execute());
    step("read-observation", () -> client.read().resource(Observation.class).withId("2").execute());
    step("read-organization", () -> client.read().resource(Organization.class).withId("1").execute());
    step("read-xml", () -> client.read().resource(Observation.class).withId("1").encodedXml().execute());
    step("vread", () -> client.read().resource(Observation.class).withIdAndVersion("1", "1").execute());
    step("history", () -> client.history().onInstance("Observation/1").returnBundle(Bundle.class).execute());
  }

  private void searches() {
    step("search-all", () -> observations().execute());
    step("search-patient", () -> observations().where(Observation.PATIENT.hasId("Patient/2")).execute());
    step("search-empty", () -> observations().where(Observation.PATIENT.hasId("Patient/9")).execute());
    step("search-post", () ->
        observations().where(Observation.PATIENT.hasId("1")).usingStyle(SearchStyleEnum.POST).execute());
    step("search-organizations", () -> client.search().forResource(Organization.class).execute());
    step("page-one", () -> firstPage = observations().count(1).execute());
    step("page-two", () -> client.loadPage().next(firstPage).execute());
  }

  private void bundles() {
    var batch = new Bundle().setType(BundleType.BATCH);
    batch.addEntry().setResource(pulse(2)).getRequest().setMethod(HTTPVerb.POST).setUrl("Observation");
    batch.addEntry().getRequest().setMethod(HTTPVerb.GET).setUrl("Observation/1");
    batch.addEntry().getRequest().setMethod(HTTPVerb.GET).setUrl("Patient/9");
    step("batch", () -> client.transaction().withBundle(batch).execute());

    var transaction = new Bundle().setType(BundleType.TRANSACTION);
    transaction.addEntry().setResource(pulse(1)).getRequest().setMethod(HTTPVerb.POST).setUrl("Observation");
    step("transaction", () -> client.transaction().withBundle(transaction).execute());
    transaction.addEntry().getRequest().setMethod(HTTPVerb.GET).setUrl("Patient/9");
    step("transaction-failed", () -> client.transaction().withBundle(transaction).execute());
  }

  private void failures() {
    step("delete-observation", () -> client.delete().resourceById("Observation", "2").execute());
    step("delete-patient", () -> client.delete().resourceById("Patient", "2").execute());
    step("gone", () -> client.read().resource(Patient.class).withId("2").execute());
    step("not-found", () -> client.read().resource(Observation.class).withId("99").execute());
    step("crash", () ->
        client.operation().onType(Observation.class).named("$crash").withNoParameters(Parameters.class).execute());
    token = "not-for-the-log-and-not-allowed-0123456789-0123456789";
    step("forbidden", () -> client.read().resource(Patient.class).withId("1").execute());
    token = null;
    step("no-token", () -> observations().where(Observation.PATIENT.hasId("Patient/1")).execute());
  }

  private void step(String name, Runnable request) {
    step = name;
    try {
      request.run();
      steps.add(new Step(name, "ok"));
    } catch (BaseServerResponseException failure) {
      steps.add(new Step(name, Integer.toString(failure.getStatusCode())));
    }
  }

  private IQuery<Bundle> observations() {
    return client.search().forResource(Observation.class).returnBundle(Bundle.class);
  }

  private static Observation pulse(int patient) {
    var observation = new Observation().setStatus(Observation.ObservationStatus.FINAL);
    observation.getCode().setText("Pulse");
    return observation.setSubject(new Reference("Patient/" + patient));
  }
}
