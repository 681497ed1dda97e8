# This window runs Signalbox 0.3.0. It follows this file whenever you save.

# To disable it, uncomment the two lines. To bring it back, remove them.
disable:
  # - versions: 0.3.0
  #   message: This version can lose your work.

# A deprecated version warns, and goes on working.
deprecate:
  # - versions: <=0.3.0
  #   message: This version of Signalbox is deprecated.

notices:
  # - message: Sync is down for an hour.

# A feature is on, off, blocked, or on for a share of installs, such as 10%.
features:
  # topicBrowser: on
  # statusBar: blocked

flagValues:
  ide.ccloud.enable: true
