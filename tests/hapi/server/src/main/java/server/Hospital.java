package server;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.interceptor.api.Hook;
import ca.uhn.fhir.interceptor.api.Pointcut;
import ca.uhn.fhir.rest.annotation.IdParam;
import ca.uhn.fhir.rest.annotation.Operation;
import ca.uhn.fhir.rest.annotation.Patch;
import ca.uhn.fhir.rest.annotation.RequiredParam;
import ca.uhn.fhir.rest.annotation.ResourceParam;
import ca.uhn.fhir.rest.annotation.Search;
import ca.uhn.fhir.rest.api.EncodingEnum;
import ca.uhn.fhir.rest.api.MethodOutcome;
import ca.uhn.fhir.rest.api.PatchTypeEnum;
import ca.uhn.fhir.rest.api.server.RequestDetails;
import ca.uhn.fhir.rest.param.ReferenceParam;
import ca.uhn.fhir.rest.server.FifoMemoryPagingProvider;
import ca.uhn.fhir.rest.server.RestfulServer;
import ca.uhn.fhir.rest.server.exceptions.AuthenticationException;
import ca.uhn.fhir.rest.server.exceptions.ForbiddenOperationException;
import ca.uhn.fhir.rest.server.exceptions.InternalErrorException;
import ca.uhn.fhir.rest.server.provider.HashMapResourceProvider;
import java.util.List;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.Observation;
import org.hl7.fhir.r4.model.Organization;
import org.hl7.fhir.r4.model.Parameters;
import org.hl7.fhir.r4.model.Patient;

/** The server that is audited: HAPI's in-memory providers, behind a check of the bearer token. */
public final class Hospital extends RestfulServer {
  static final String TOKEN = "not-for-the-log-0123456789-0123456789-0123456789-0123456789";

  Hospital(FhirContext context) {
    super(context);
    var patients = new HashMapResourceProvider<>(context, Patient.class);
    var organizations = new HashMapResourceProvider<>(context, Organization.class);
    var observations = new Observations(context);
    registerProviders(patients, organizations, observations);
    registerProvider(new Bundles(List.of(patients, observations)));
    registerInterceptor(new Guard());
    setDefaultResponseEncoding(EncodingEnum.JSON);
    setPagingProvider(new FifoMemoryPagingProvider(10));
  }

  public static final class Guard {
    @Hook(Pointcut.SERVER_INCOMING_REQUEST_POST_PROCESSED)
    public void check(RequestDetails request) {
      String authorization = request.getHeader("Authorization");
      if (authorization == null) {
        throw new AuthenticationException("there is no token");
      }
      if (!authorization.equals("Bearer " + TOKEN)) {
        throw new ForbiddenOperationException("the token does not allow this");
      }
    }
  }

  /** Adds the kinds of request that the in-memory provider lacks. */
  public static final class Observations extends HashMapResourceProvider<Observation> {
    Observations(FhirContext context) {
      super(context, Observation.class);
    }

    @Search
    public List<Observation> byPatient(@RequiredParam(name = "patient") ReferenceParam patient) {
      return getAllResources().stream()
          .filter(it -> patient.getIdPart().equals(it.getSubject().getReferenceElement().getIdPart()))
          .toList();
    }

    /** Any patch marks the observation as amended. */
    @Patch
    public MethodOutcome patch(
        @IdParam IdType id, PatchTypeEnum type, @ResourceParam String body, RequestDetails request) {
      Observation amended = read(id, request).copy().setStatus(Observation.ObservationStatus.AMENDED);
      return update(amended, null, request);
    }

    @Operation(name = "$crash", idempotent = true)
    public Parameters crash() {
      throw new InternalErrorException("the database is gone");
    }
  }
}
