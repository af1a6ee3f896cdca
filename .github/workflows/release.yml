name: Release
on:
  workflow_dispatch:
    inputs:
      bump:
        description: How to raise the version of each package that has changed
        type: choice
        options: [patch, minor, major]
permissions:
  contents: read
jobs:
  matrix:
    uses: ./.github/workflows/matrix.yml
  release:
    needs: matrix
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    environment: npm
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: sudo apt-get update && sudo apt-get install --yes redis-server
      - run: bash .ci/run
      - run: |
          git config user.name "$GITHUB_ACTOR"
          git config user.email "$GITHUB_ACTOR@users.noreply.github.com"
          registry=$(npm config get registry)
          npm config set "${registry#https:}:_authToken" "$NPM_TOKEN"
          npm run release -- "$BUMP"
        env:
          BUMP: ${{ inputs.bump }}
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
