# Everyone is told once, and no Confluent Cloud traffic is sent until this is undone.
notices:
  - id: outage-1 # A new id reaches those who dismissed the last one.
    message: Confluent Cloud connections are paused during an outage.
    suggestion: They will resume by themselves.
    url: https://status.example.com

flagValues:
  ide.ccloud.enable: false
