# One install in ten gets the topic browser, and the others keep their stage's default.
# Raising the percentage only adds installs.
features:
  topicBrowser: 10%
