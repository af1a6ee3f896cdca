name: Faultline
description: Mutation-tests a JavaScript or TypeScript project, and shows on the pull request what no test notices.
branding:
  icon: activity
  color: orange

inputs:
  working-directory:
    description: The project's folder. Its dependencies must be installed, with @faultline/markdown-reporter among them.
    default: .
  since:
    description: Test only what changed since this git ref. `auto` is the base branch of a pull request; empty tests all.
    default: auto
  reporters:
    description: The reporters, in place of the config's. Empty keeps the config's.
    default: clear-text,progress,html,json,markdown
  args:
    description: More arguments for `faultline run`, split at spaces and line ends. No shell reads them.
    default: ''
  command:
    description: What starts Faultline, such as `yarn faultline`.
    default: npx --no -- faultline
  comment:
    description: 'Keep the summary in one comment on the pull request. Needs the permission `pull-requests: write`.'
    default: 'false'
  token:
    description: The token that writes the comment.
    default: ${{ github.token }}

outputs:
  summary:
    description: The path of the Markdown summary.
    value: ${{ steps.run.outputs.summary }}

runs:
  using: composite
  steps:
    # Inputs reach the scripts through the environment only, so that a branch's name is never read as code.
    - id: run
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        SINCE: ${{ inputs.since }}
        REPORTERS: ${{ inputs.reporters }}
        ARGS: ${{ inputs.args }}
        COMMAND: ${{ inputs.command }}
      run: |
        set -f
        base=''
        if [ "$SINCE" = auto ]; then
          base="${GITHUB_BASE_REF:-}"
          SINCE="${base:+origin/$base}"
        fi
        if [ -n "$SINCE" ] && [ "$(git rev-parse --is-shallow-repository)" = true ]; then
          git fetch --quiet --unshallow origin "$(git rev-parse HEAD)"
        fi
        if [ -n "$base" ] && ! git rev-parse --quiet --verify "$SINCE" > /dev/null; then
          git fetch --quiet origin "+refs/heads/$base:refs/remotes/origin/$base"
        fi
        summary=reports/mutation/mutation.md
        rm -f "$summary"
        status=0
        $COMMAND run $ARGS ${SINCE:+"--since=$SINCE"} ${REPORTERS:+"--reporters=$REPORTERS"} || status=$?
        if [ -f "$summary" ]; then
          node -p '"summary=" + path.resolve(process.argv[1])' "$summary" >> "$GITHUB_OUTPUT"
        fi
        exit "$status"

    - if: ${{ !cancelled() && inputs.comment == 'true' && github.event.pull_request && steps.run.outputs.summary }}
      shell: bash
      # The token of a pull request from a fork cannot write, and that should not fail the job.
      continue-on-error: true
      env:
        GH_TOKEN: ${{ inputs.token }}
        SUMMARY: ${{ steps.run.outputs.summary }}
        PULL_REQUEST: ${{ github.event.pull_request.number }}
        MARK: <!-- faultline ${{ inputs.working-directory }} -->
      run: |
        issues="repos/$GITHUB_REPOSITORY/issues"
        ids=$(gh api --paginate "$issues/$PULL_REQUEST/comments" --jq '.[] | select(.body | startswith(env.MARK)) | .id')
        id="${ids%%$'\n'*}"
        if [ -n "$id" ]; then target=(PATCH "$issues/comments/$id"); else target=(POST "$issues/$PULL_REQUEST/comments"); fi
        { printf '%s\n' "$MARK"; cat "$SUMMARY"; } | gh api --silent --method "${target[@]}" --field body=@-
