package server;

import static java.nio.charset.StandardCharsets.UTF_8;

import ca.uhn.fhir.context.FhirContext;
import com.google.gson.Gson;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;

/**
 * Serves a hospital at {@code /fhir} and an audit record repository at {@code /audit}, on loopback.
 * It takes one command a line on standard input, answers each with a line, and ends with the input.
 */
public final class Main {
  record Command(String name, String url) {}

  private Main() {}

  public static void main(String[] arguments) throws Exception {
    FhirContext context = FhirContext.forR4();
    var repository = new Repository(context);
    var servlets = new ServletContextHandler();
    servlets.addServlet(new ServletHolder(new Hospital(context)), "/fhir/*");
    servlets.addServlet(new ServletHolder(repository), "/audit/*");
    var jetty = new Server(new InetSocketAddress("127.0.0.1", 0));
    jetty.setHandler(servlets);
    jetty.start();
    int port = ((ServerConnector) jetty.getConnectors()[0]).getLocalPort();

    Gson gson = new Gson();
    var commands = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    var answers = new PrintStream(System.out, true, UTF_8);
    try {
      for (String line; (line = commands.readLine()) != null; ) {
        Command command = gson.fromJson(line, Command.class);
        Object answer =
            switch (command.name()) {
              case "address" -> "http://127.0.0.1:" + port;
              case "visit" -> new Visit(context, command.url()).run();
              case "arrivals" -> repository.arrivals();
              default -> throw new IllegalArgumentException("unknown command " + command.name());
            };
        answers.println(gson.toJson(answer));
      }
    } finally {
      jetty.stop();
    }
  }
}
