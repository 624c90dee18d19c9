package judge;

import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.DefaultProfileValidationSupport;
import ca.uhn.fhir.context.support.IValidationSupport.IssueSeverity;
import ca.uhn.fhir.validation.FhirValidator;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hl7.fhir.common.hapi.validation.support.CommonCodeSystemsTerminologyService;
import org.hl7.fhir.common.hapi.validation.support.InMemoryTerminologyServerValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.PrePopulatedValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.SnapshotGeneratingValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.UnknownCodeSystemWarningValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.ValidationSupportChain;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;
import org.hl7.fhir.r5.utils.validation.constants.BestPracticeWarningLevel;
import org.hl7.fhir.r5.utils.validation.constants.ReferenceValidationPolicy;
import org.hl7.fhir.validation.instance.advisor.BasePolicyAdvisorForFullValidation;

/** Sets up HAPI's instance validator for one release. Each setting has its reason beside it. */
final class Validators {
  private static final Set<String> DEFINITION_TYPES =
      Set.of("StructureDefinition", "ValueSet", "CodeSystem");

  private Validators() {}

  static FhirValidator create(String release, List<Path> folders) {
    FhirContext context = context(release);
    FhirInstanceValidator validator = new FhirInstanceValidator(support(context, folders));

    // The specification lets a reader ignore an extension that it does not know.
    validator.setAnyExtensionsAllowed(true);
    // HL7's validator warns about a meta.profile that it cannot find. HAPI's default is an error.
    validator.setErrorForUnknownProfiles(false);
    // The publishers' examples use example.org, as HL7's guide publisher lets them.
    validator.setAllowExamples(true);
    // Best practice is advice: a warning, as in HL7's validator.
    validator.setBestPracticeWarningLevel(BestPracticeWarningLevel.Warning);
    // HL7's validator follows references to contained resources and Bundle entries, which HAPI's
    // default advisor does not. Nothing else is fetched.
    validator.setValidatorPolicyAdvisor(
        new BasePolicyAdvisorForFullValidation(ReferenceValidationPolicy.IGNORE, Set.of()));
    // Like HL7's validator by default, it does not take an unresolved `Device/1` for a Device.
    validator.setAssumeValidRestReferences(false);

    return context.newValidator().registerValidatorModule(validator);
  }

  private static FhirContext context(String release) {
    return switch (release) {
      case "stu3" -> FhirContext.forDstu3();
      case "r4" -> FhirContext.forR4();
      case "r5" -> FhirContext.forR5();
      default -> throw new IllegalArgumentException("unknown release " + release);
    };
  }

  /** No link of this chain uses the network: there is no terminology server and no package cache. */
  private static ValidationSupportChain support(FhirContext context, List<Path> folders) {
    // A code that cannot be looked up (SNOMED CT, LOINC, a local system) is not thereby wrong.
    var unknownCodeSystems = new UnknownCodeSystemWarningValidationSupport(context);
    unknownCodeSystems.setNonExistentCodeSystemSeverity(IssueSeverity.WARNING);

    // A display is for people, and its accepted spellings and languages live in a terminology server.
    var terminology = new InMemoryTerminologyServerValidationSupport(context);
    terminology.setIssueSeverityForCodeDisplayMismatch(IssueSeverity.WARNING);

    return new ValidationSupportChain(
        definitions(context, folders),
        new DefaultProfileValidationSupport(context),
        new CommonCodeSystemsTerminologyService(context),
        terminology,
        // Zorgviewer's profile, like most files from an editor, has only a differential.
        new SnapshotGeneratingValidationSupport(context),
        unknownCodeSystems);
  }

  private static PrePopulatedValidationSupport definitions(FhirContext context, List<Path> folders) {
    var definitions = new PrePopulatedValidationSupport(context);
    for (Path folder : folders) {
      try (Stream<Path> files = Files.list(folder)) {
        for (Path file : files.filter(f -> f.toString().endsWith(".json")).sorted().toList()) {
          String text = Files.readString(file).replaceFirst("^\uFEFF", "");
          JsonElement type = JsonParser.parseString(text).getAsJsonObject().get("resourceType");
          if (type != null && DEFINITION_TYPES.contains(type.getAsString())) {
            definitions.addResource(context.newJsonParser().parseResource(text));
          }
        }
      } catch (IOException cause) {
        throw new UncheckedIOException("cannot read the definitions in " + folder, cause);
      }
    }
    return definitions;
  }
}
