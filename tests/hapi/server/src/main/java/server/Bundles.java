package server;

import ca.uhn.fhir.rest.annotation.Transaction;
import ca.uhn.fhir.rest.annotation.TransactionParam;
import ca.uhn.fhir.rest.api.server.RequestDetails;
import ca.uhn.fhir.rest.server.exceptions.BaseServerResponseException;
import ca.uhn.fhir.rest.server.exceptions.InvalidRequestException;
import ca.uhn.fhir.rest.server.provider.HashMapResourceProvider;
import java.util.List;
import org.hl7.fhir.r4.model.Bundle;
import org.hl7.fhir.r4.model.Bundle.BundleEntryComponent;
import org.hl7.fhir.r4.model.Bundle.BundleType;
import org.hl7.fhir.r4.model.IdType;
import org.hl7.fhir.r4.model.Resource;

/**
 * Creates and reads in a batch or a transaction, which HAPI's in-memory providers lack. A
 * transaction stops at its first failure, but undoes nothing.
 */
public final class Bundles {
  private final List<HashMapResourceProvider<? extends Resource>> providers;

  Bundles(List<HashMapResourceProvider<? extends Resource>> providers) {
    this.providers = providers;
  }

  @Transaction
  public Bundle process(@TransactionParam Bundle bundle, RequestDetails request) {
    boolean isBatch = bundle.getType() == BundleType.BATCH;
    var response = new Bundle();
    response.setType(isBatch ? BundleType.BATCHRESPONSE : BundleType.TRANSACTIONRESPONSE);
    for (BundleEntryComponent entry : bundle.getEntry()) {
      BundleEntryComponent answer = response.addEntry();
      try {
        perform(provider(entry.getRequest().getUrl()), entry, answer, request);
      } catch (BaseServerResponseException failure) {
        if (!isBatch) {
          throw failure;
        }
        answer.getResponse().setStatus(Integer.toString(failure.getStatusCode()));
      }
    }
    return response;
  }

  private HashMapResourceProvider<? extends Resource> provider(String url) {
    return providers.stream()
        .filter(provider -> provider.getResourceType().getSimpleName().equals(url.split("/")[0]))
        .findFirst()
        .orElseThrow(() -> new InvalidRequestException("nothing is served at " + url));
  }

  private static <T extends Resource> void perform(
      HashMapResourceProvider<T> provider,
      BundleEntryComponent entry,
      BundleEntryComponent answer,
      RequestDetails request) {
    switch (entry.getRequest().getMethod()) {
      case POST -> {
        T resource = provider.getResourceType().cast(entry.getResource());
        String location = provider.create(resource, request).getId().getValue();
        answer.getResponse().setStatus("201 Created").setLocation(location);
      }
      case GET -> {
        answer.setResource(provider.read(new IdType(entry.getRequest().getUrl()), request));
        answer.getResponse().setStatus("200 OK");
      }
      default -> throw new InvalidRequestException("an entry can only create or read");
    }
  }
}
