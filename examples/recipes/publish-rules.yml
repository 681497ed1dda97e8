# A GitHub Actions workflow that publishes flags.yaml to GitHub Pages. Save it in .github/workflows.
# Set the repository's Pages source to GitHub Actions, and put the text of private.pem in the
# secret SIGNALBOX_PRIVATE_KEY. It replaces the repository's whole Pages site.
name: Publish rules
on:
  push: { branches: [main], paths: [flags.yaml] }
  workflow_dispatch:
permissions: { contents: read, pages: write, id-token: write }
concurrency: rules
jobs:
  publish:
    runs-on: ubuntu-latest
    environment: github-pages
    steps:
      - uses: actions/checkout@v4
      # Signalbox must come from a tarball that you commit, or a git URL that the runner can reach.
      - run: npm ci
      # This compares with the live file, and fails if that cannot be fetched.
      - run: npx signalbox publish
        env:
          SIGNALBOX_PRIVATE_KEY: ${{ secrets.SIGNALBOX_PRIVATE_KEY }}
      - uses: actions/upload-pages-artifact@v3
        with: { path: site }
      - uses: actions/deploy-pages@v4
      # Pages may serve the old file for ten minutes.
      - run: npx signalbox verify --wait 900
