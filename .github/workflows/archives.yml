# Makes a release with the archives of every platform, when a tag such as v0.2.0 is pushed.
name: Archives
on:
  push:
    tags: ["v*"]
permissions:
  contents: write
jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: bash scripts/archives.sh artifacts/downloads
      - run: bash scripts/try-archive.sh artifacts/downloads/kermack-linux-x64.tar.gz
      - run: gh release create "$GITHUB_REF_NAME" artifacts/downloads/* --verify-tag --title "Kermack ${GITHUB_REF_NAME#v}" --notes "See docs/installing.md."
        env:
          GH_TOKEN: ${{ github.token }}
