name: Faultline on itself
on: pull_request
permissions:
  contents: read
jobs:
  mutate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - run: sudo apt-get update && sudo apt-get install --yes redis-server
      - run: npm run mutate -- --since "origin/$GITHUB_BASE_REF"
