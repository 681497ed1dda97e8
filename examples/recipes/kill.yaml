# Version 1.4.0 alone shuts itself off, says why, and offers a way out.
disable:
  - versions: 1.4.0
    message: Version 1.4.0 can lose your work.
    goBackTo: 1.3.9 # Once the fix is released, add fixedIn: 1.4.1.
