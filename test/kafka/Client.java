import java.io.*;
import java.time.Duration;
import java.util.*;
import java.util.stream.*;
import org.apache.kafka.clients.admin.*;

/** Kafka's own client. Each line of input is a command, and each line of output its outcome. */
public class Client {
  public static void main(String[] args) throws IOException {
    var input = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
    for (String line; (line = input.readLine()) != null; ) {
      try {
        System.out.println("ok " + run(line.split("\t")));
      } catch (Throwable error) {
        var causes = Stream.iterate(error, Objects::nonNull, Throwable::getCause);
        var text = causes.map(Throwable::toString).collect(Collectors.joining(" < "));
        System.out.println("failed " + text.replaceAll("\\s+", " "));
      }
    }
  }

  /** The words are a properties file, a time limit, a command and its arguments. */
  static String run(String[] words) throws Exception {
    var properties = new Properties();
    try (var file = new FileInputStream(words[0])) {
      properties.load(file);
    }
    properties.put("default.api.timeout.ms", words[1]);
    properties.putIfAbsent("request.timeout.ms", words[1]);
    var issuer = properties.getProperty("sasl.oauthbearer.token.endpoint.url", "");
    System.setProperty("org.apache.kafka.sasl.oauthbearer.allowed.urls", issuer);

    var admin = Admin.create(properties);
    try {
      var rest = Arrays.stream(words).skip(3);
      switch (words[2]) {
        case "describe":
          var cluster = admin.describeCluster();
          return cluster.clusterId().get() + " " + cluster.nodes().get().size();
        case "create":
          admin.createTopics(rest.map(Client::topic).toList()).all().get();
          return "";
        case "revoke":
          var deletion = new UserScramCredentialDeletion(words[3], ScramMechanism.SCRAM_SHA_512);
          admin.alterUserScramCredentials(List.of(deletion)).all().get();
          return "";
        default:
          throw new IllegalArgumentException(words[2]);
      }
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  /** A name, then each partition's brokers: "orders 1,2 2,1". */
  static NewTopic topic(String description) {
    var words = description.split(" ");
    var replicas = new HashMap<Integer, List<Integer>>();
    for (int at = 1; at < words.length; at++) {
      replicas.put(at - 1, Arrays.stream(words[at].split(",")).map(Integer::valueOf).toList());
    }
    return new NewTopic(words[0], replicas);
  }
}
