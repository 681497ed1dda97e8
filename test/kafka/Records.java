import java.time.Duration;
import java.util.*;
import java.util.stream.*;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.*;
import org.apache.kafka.common.resource.*;
import org.apache.kafka.common.serialization.*;

/** Kafka's own producer and consumer. The arguments are a broker, a command and its arguments. */
public class Records {
  static final List<String> CODECS = List.of("none", "gzip", "snappy", "lz4", "zstd");
  static String broker;

  public static void main(String[] args) throws Exception {
    broker = args[0];
    var rest = Arrays.asList(args).subList(2, args.length);
    switch (args[1]) {
      case "samples" -> writeSamples();
      case "produce" -> produce(rest.get(0), rest.subList(1, rest.size()));
      case "fill" -> fill(rest.get(0), Integer.parseInt(rest.get(1)));
      case "consume" -> rest.forEach(Records::consume);
      default -> throw new IllegalArgumentException(args[1]);
    }
    // An open transaction's producer is never closed, since that would abort it.
    System.exit(0);
  }

  static Map<String, Object> settings(Map<String, ?> more) {
    var settings = new HashMap<String, Object>(more);
    settings.put("bootstrap.servers", broker);
    return settings;
  }

  static Producer<byte[], byte[]> producer(Map<String, ?> more) {
    var settings = settings(more);
    // A new partition's leader can refuse the first batch, take the second, and then never take the first.
    settings.put("max.in.flight.requests.per.connection", 1);
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** The topic's partitions take turns between the two brokers. */
  static void create(String topic, int partitions, Map<String, String> configs) throws Exception {
    var replicas = new HashMap<Integer, List<Integer>>();
    for (int id = 0; id < partitions; id++) replicas.put(id, List.of(1 + id % 2));
    try (var admin = Admin.create(settings(Map.of()))) {
      admin.createTopics(List.of(new NewTopic(topic, replicas).configs(configs))).all().get();
    }
  }

  static ProducerRecord<byte[], byte[]> record(String topic, int partition, String key, String value) {
    return new ProducerRecord<>(topic, partition, bytes(key), bytes(value));
  }

  static byte[] bytes(String text) {
    return text == null ? null : text.getBytes(java.nio.charset.StandardCharsets.UTF_8);
  }

  static void writeSamples() throws Exception {
    writeCompacted();
    for (var codec : CODECS) writeInCodec(codec, Map.of("compression.type", codec));
    writeInCodec("zstd-22", Map.of("compression.type", "zstd", "compression.zstd.level", 22));
    writeTransactions();
    writeBombs();
    create("append-time", 1, Map.of("message.timestamp.type", "LogAppendTime"));
    create("denied", 1, Map.of());
    try (var producer = producer(Map.of())) {
      for (var topic : List.of("append-time", "denied")) {
        producer.send(new ProducerRecord<>(topic, 0, 5L, null, bytes("stamped"))).get();
      }
    }
    try (var admin = Admin.create(settings(Map.of()))) {
      var topic = new ResourcePattern(ResourceType.TOPIC, "denied", PatternType.LITERAL);
      var describe = new AccessControlEntry("User:*", "*", AclOperation.DESCRIBE, AclPermissionType.ALLOW);
      admin.createAcls(List.of(new AclBinding(topic, describe))).all().get();
    }
  }

  static void writeInCodec(String topic, Map<String, ?> codec) throws Exception {
    create(topic, 3, Map.of());
    var settings = new HashMap<String, Object>(codec);
    settings.putAll(Map.of("batch.size", 300_000, "linger.ms", 1000));
    var random = new Random(1);
    try (var producer = producer(settings)) {
      for (int n = 0; n < 2500; n++) {
        var noise = new byte[n % 500 == 3 ? 150_000 : 200];
        random.nextBytes(noise);
        var text = bytes("record \u00e9 " + n + " " + "again ".repeat(n % 200));
        var value = n % 50 == 0 ? null : n % 5 == 3 ? noise : text;
        var record = new ProducerRecord<>(topic, n % 3, n % 7 == 0 ? null : bytes("key " + n), value);
        if (n % 4 == 0) record.headers().add("trace", bytes("t" + n)).add("empty", null).add("trace", noise);
        producer.send(record);
      }
    }
  }

  /** Two producers interleave. The last transaction stays open, with a plain record behind it. */
  static void writeTransactions() throws Exception {
    var topic = "transactions";
    create(topic, 2, Map.of());
    var first = producer(Map.of("transactional.id", "first", "transaction.timeout.ms", 900_000));
    var second = producer(Map.of("transactional.id", "second", "compression.type", "lz4"));
    first.initTransactions();
    second.initTransactions();
    for (int round = 0; round < 6; round++) {
      first.beginTransaction();
      second.beginTransaction();
      for (int n = 0; n < 4; n++) {
        first.send(record(topic, n % 2, null, round % 2 == 0 ? "aborted" : "committed")).get();
        second.send(record(topic, n % 2, null, round % 3 == 0 ? "aborted" : "committed")).get();
      }
      if (round % 2 == 0) first.abortTransaction();
      else first.commitTransaction();
      if (round % 3 == 0) second.abortTransaction();
      else second.commitTransaction();
    }
    first.beginTransaction();
    first.send(record(topic, 0, null, "open")).get();
    producer(Map.of()).send(record(topic, 0, null, "behind the open one")).get();
  }

  /** The cleaner leaves the newest segment alone, so a last record rolls the one before it. */
  static void writeCompacted() throws Exception {
    var topic = "compacted";
    create(topic, 1, Map.of("cleanup.policy", "compact", "segment.ms", "60000", "min.cleanable.dirty.ratio", "0"));
    try (var producer = producer(Map.of("compression.type", "snappy", "batch.size", 400))) {
      for (int n = 0; n < 300; n++) {
        var key = n % 30 == 0 ? "once " + n : "often " + n % 7;
        producer.send(record(topic, 0, key, n == 299 ? null : "value " + n));
      }
      producer.flush();
      var later = System.currentTimeMillis() + 120_000;
      producer.send(new ProducerRecord<>(topic, 0, later, bytes("last"), bytes("last")));
    }
  }

  static void writeBombs() throws Exception {
    create("bombs", 4, Map.of("max.message.bytes", "9000000"));
    for (int id = 0; id < 4; id++) {
      var large = Map.of("compression.type", CODECS.get(id + 1), "max.request.size", 50_000_000, "buffer.memory", 50_000_000);
      try (var producer = producer(large)) {
        producer.send(new ProducerRecord<>("bombs", id, null, new byte[40_000_000])).get();
      }
    }
  }

  static void produce(String topic, List<String> valuesInHex) throws Exception {
    try (var producer = producer(Map.of())) {
      for (var value : valuesInHex) {
        producer.send(new ProducerRecord<>(topic, 0, null, HexFormat.of().parseHex(value))).get();
      }
    }
  }

  /** Writes this many records of 1,000 letters, over four partitions. */
  static void fill(String topic, int count) throws Exception {
    create(topic, 4, Map.of());
    var letters = new Random(1).ints(100_000, 'a', 'z' + 1).mapToObj(Character::toString).collect(Collectors.joining());
    try (var producer = producer(Map.of("batch.size", 500_000))) {
      for (int n = 0; n < count; n++) {
        var start = n % 99 * 1000;
        producer.send(record(topic, n % 4, "key " + n, letters.substring(start, start + 1000)));
      }
    }
  }

  /** Prints a line for each committed record, with its bytes in base64. */
  static void consume(String topic) {
    var settings = settings(Map.of("isolation.level", "read_committed"));
    try (var consumer = new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      var partitions = consumer.partitionsFor(topic).stream().map(one -> new TopicPartition(topic, one.partition())).toList();
      consumer.assign(partitions);
      consumer.seekToBeginning(partitions);
      var ends = consumer.endOffsets(partitions);
      while (partitions.stream().anyMatch(one -> consumer.position(one) < ends.get(one))) {
        for (var record : consumer.poll(Duration.ofMillis(200))) {
          var fields = new ArrayList<Object>(List.of(topic, record.partition(), record.offset(), record.timestamp()));
          fields.addAll(List.of(record.timestampType().name(), base64(record.key()), base64(record.value())));
          for (var header : record.headers()) fields.add(header.key() + "=" + base64(header.value()));
          System.out.println(fields.stream().map(String::valueOf).collect(Collectors.joining(" ")));
        }
      }
    }
  }

  static String base64(byte[] bytes) {
    return bytes == null ? "null" : Base64.getEncoder().encodeToString(bytes);
  }
}
