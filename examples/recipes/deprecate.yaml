# Version 1 warns at each start, with an Update button. It stops working on the date.
deprecate:
  - versions: <2.0.0
    message: Version 1 stops working on 31 January 2099.
    suggestion: Please update to version 2.
    disableOn: 2099-01-31
