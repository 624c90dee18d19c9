package judge;

import static java.nio.charset.StandardCharsets.UTF_8;

import ca.uhn.fhir.validation.FhirValidator;
import ca.uhn.fhir.validation.ResultSeverityEnum;
import ca.uhn.fhir.validation.ValidationOptions;
import com.google.gson.Gson;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Judges resources with HAPI FHIR: one request a line on standard input, one answer a line on
 * standard output. Each argument is {@code RELEASE=FOLDER}, a folder of definitions.
 */
public final class Judge {
  /**
   * The resource is text, so that HAPI sees repeated keys and numbers as they were written. With
   * {@code milliseconds}, the validation is repeated for that long and timed.
   */
  record Request(String release, List<String> profiles, String resource, long milliseconds) {}

  record Answer(List<String> errors, List<String> warnings, double nanoseconds) {}

  private final Map<String, List<Path>> folders = new HashMap<>();
  private final Map<String, FhirValidator> validators = new HashMap<>();

  private Judge(String[] arguments) {
    for (String argument : arguments) {
      String[] parts = argument.split("=", 2);
      if (parts.length != 2) {
        throw new IllegalArgumentException("expected RELEASE=FOLDER, found " + argument);
      }
      folders.computeIfAbsent(parts[0], release -> new ArrayList<>()).add(Path.of(parts[1]));
    }
  }

  public static void main(String[] arguments) throws IOException {
    Judge judge = new Judge(arguments);
    Gson gson = new Gson();
    var requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    var answers = new PrintStream(System.out, true, UTF_8);
    // Parts of the validator print notes of their own.
    System.setOut(System.err);
    for (String line; (line = requests.readLine()) != null; ) {
      answers.println(gson.toJson(judge.answer(gson.fromJson(line, Request.class))));
    }
  }

  private Answer answer(Request request) {
    FhirValidator validator =
        validators.computeIfAbsent(
            request.release(),
            release -> Validators.create(release, folders.getOrDefault(release, List.of())));
    var options = new ValidationOptions();
    request.profiles().forEach(options::addProfile);

    List<String> errors = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    try {
      for (var message : validator.validateWithResult(request.resource(), options).getMessages()) {
        String text =
            "%s at %s: %s"
                .formatted(message.getMessageId(), message.getLocationString(), message.getMessage());
        if (message.getSeverity() == ResultSeverityEnum.WARNING) {
          warnings.add(text);
        } else if (message.getSeverity() != ResultSeverityEnum.INFORMATION) {
          errors.add(text);
        }
      }
    } catch (RuntimeException | Error thrown) {
      // A server would refuse the resource. The validator also throws java.lang.Error on bad input.
      return new Answer(List.of("Thrown: " + thrown), warnings, 0);
    }
    Runnable validation = () -> validator.validateWithResult(request.resource(), options);
    return new Answer(errors, warnings, meanNanoseconds(validation, request.milliseconds()));
  }

  private static double meanNanoseconds(Runnable operation, long milliseconds) {
    long start = System.nanoTime();
    long elapsed = 0;
    long calls = 0;
    while (elapsed < milliseconds * 1_000_000) {
      operation.run();
      calls++;
      elapsed = System.nanoTime() - start;
    }
    return calls == 0 ? 0 : (double) elapsed / calls;
  }
}
