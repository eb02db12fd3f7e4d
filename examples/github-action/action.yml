name: shipwhen gate
description: Fail the job unless the bugs found so far say that the software is ready to release.

inputs:
  source:
    description: Where pip finds shipwhen, as a path or a git+https URL that ends in a tag. It is not on PyPI.
    required: true
  version:
    description: The version that `source` must hold, so that no verdict changes by a silent upgrade.
    default: 0.3.0
  policy:
    description: The policy file.
    default: shipwhen.toml
  ref:
    description: >-
      The tag, branch or release to judge. Left empty, it is the one being built. Set to none to leave it to the policy.
    default: ""
  export:
    description: A tracker export to read. Left empty, the issues and releases of `repository` are pulled.
    default: ""
  repository:
    description: The repository whose issues are pulled, as OWNER/NAME.
    default: ${{ github.repository }}
  token:
    description: A token that may read those issues and releases and, for `comment`, write.
    default: ${{ github.token }}
  anonymous:
    description: Set to true to pull a public repository with an empty `token`. Some issue fields are then missing.
    default: "false"
  since:
    description: As YYYY-MM-DD. Narrows the pull, and counts new bugs from that day.
    default: ""
  comment:
    description: The number of an issue or pull request of the workflow's repository, to keep the verdict on.
    default: ""
  report:
    description: The name of the artifact that holds the HTML report. Left empty, none is made.
    default: shipwhen-report
  advisory:
    description: Set to true to try the gate. It reports in full, and no verdict fails the job.
    default: "false"
  titles:
    description: Set to true to put issues' titles in the summary, the comment and the report.
    default: "false"

outputs:
  verdict:
    description: release, keep_testing or inconclusive. Empty if the gate could not decide.
    value: ${{ steps.gate.outputs.verdict }}
  reason:
    description: Why, in one line.
    value: ${{ steps.gate.outputs.reason }}
  release_date:
    description: As YYYY-MM-DD. Empty if there is none.
    value: ${{ steps.gate.outputs.release_date }}
  warnings:
    description: Warning codes, joined by commas.
    value: ${{ steps.gate.outputs.warnings }}
  expected_bugs:
    description: The median of new bugs in the mission time if released now. Empty if unknown.
    value: ${{ steps.gate.outputs.expected_bugs }}
  passing_limit:
    description: The least max_failures that would pass today. Empty if unknown.
    value: ${{ steps.gate.outputs.passing_limit }}
  open_bugs:
    description: Counted bugs that are open. Empty if unknown.
    value: ${{ steps.gate.outputs.open_bugs }}
  serious_open_bugs:
    description: The serious ones among them. Empty if unknown.
    value: ${{ steps.gate.outputs.serious_open_bugs }}
  binding_rule:
    description: The rule that holds the release back longest. Empty if none does.
    value: ${{ steps.gate.outputs.binding_rule }}
  next_step:
    description: What to do, in one line.
    value: ${{ steps.gate.outputs.next_step }}
  passes_on:
    description: As YYYY-MM-DD, the day by which the gate has even odds of having passed. Empty if there is none.
    value: ${{ steps.gate.outputs.passes_on }}

# For Linux and macOS runners with Python 3.11 or later. Inputs reach the shell only through env.
runs:
  using: composite
  steps:
    - name: Check the token
      shell: bash
      env:
        EXPORT: ${{ inputs.export }}
        GITHUB_TOKEN: ${{ inputs.token }}
        ANONYMOUS: ${{ inputs.anonymous }}
      run: |
        rm -f "$RUNNER_TEMP/shipwhen-report.html"
        if [[ -z "$EXPORT" && "$ANONYMOUS" != true && "$GITHUB_TOKEN$GH_TOKEN" != *[![:space:]]* ]]; then
          echo "token is empty, so a blocker's priority could be missed. Check the secret's name; a fork gets" \
            "no secrets. To pull a public repository without a token, set anonymous: true." >&2
          exit 2
        fi
    - name: Install shipwhen
      shell: bash
      env:
        SOURCE: ${{ inputs.source }}
      run: |
        case "$SOURCE" in
          .|*/*) ;;
          *) echo "source must be a path, such as ./vendor/shipwhen, or a git URL." >&2; exit 2 ;;
        esac
        venv="$RUNNER_TEMP/shipwhen"
        python3 -m venv --clear "$venv"
        # The wheel lists the versions of its dependencies that were tested.
        "$venv/bin/pip" wheel --quiet --no-deps --wheel-dir "$venv/wheel" -- "$SOURCE"
        python3 -m zipfile --extract "$venv"/wheel/*.whl "$venv/files"
        cat "$venv"/files/*.dist-info/extra_metadata/constraints.txt > "$venv/pins.txt" ||
          echo "This shipwhen pins no dependencies, so the newest are installed." >&2
        "$venv/bin/pip" install --quiet --constraint "$venv/pins.txt" "$venv"/wheel/*.whl
    - name: Can we release?
      id: gate
      shell: bash
      env:
        POLICY: ${{ inputs.policy }}
        REF: ${{ inputs.ref }}
        EXPORT: ${{ inputs.export }}
        REPOSITORY: ${{ inputs.repository }}
        GITHUB_TOKEN: ${{ inputs.token }}
        VERSION: ${{ inputs.version }}
        SINCE: ${{ inputs.since }}
        COMMENT: ${{ inputs.comment }}
        REPORT: ${{ inputs.report }}
        ADVISORY: ${{ inputs.advisory }}
        TITLES: ${{ inputs.titles }}
      run: |
        [ "$ADVISORY" = true ] || ADVISORY=
        [ "$TITLES" = true ] || TITLES=
        # A pull request is for the branch it goes into, unless it merges a release into a branch such as main.
        if [ "$REF" = none ]; then
          REF=
        elif [[ "$GITHUB_HEAD_REF" =~ ^(release|hotfix) && "$GITHUB_BASE_REF" != release* ]]; then
          REF="${REF:-refs/heads/$GITHUB_HEAD_REF}"
        elif [ -n "$GITHUB_BASE_REF" ]; then
          REF="${REF:-refs/heads/$GITHUB_BASE_REF}"
        else
          REF="${REF:-$GITHUB_REF}"
        fi
        shipwhen="$RUNNER_TEMP/shipwhen/bin/shipwhen"
        if [ "$("$shipwhen" --version)" != "shipwhen $VERSION" ]; then
          echo "source does not hold the shipwhen that version names. Change one of them." >&2; exit 2
        fi
        if [ -z "$EXPORT" ]; then
          EXPORT="$RUNNER_TEMP/shipwhen-issues.json"
          "$shipwhen" pull github ${SINCE:+"--since=$SINCE"} -- "$REPOSITORY" > "$EXPORT"
        fi
        if [ -n "$REPORT" ]; then
          "$shipwhen" report --output="$RUNNER_TEMP/shipwhen-report.html" --policy="$POLICY" ${TITLES:+--titles} \
            ${REF:+"--ref=$REF"} -- "$EXPORT" || echo "The HTML report could not be made." >&2
        fi
        "$shipwhen" gate --github --policy="$POLICY" ${REF:+"--ref=$REF"} ${ADVISORY:+--advisory} ${TITLES:+--titles} \
          ${COMMENT:+"--comment=github:$GITHUB_REPOSITORY#$COMMENT"} -- "$EXPORT"
    - name: Attach the report
      if: ${{ !cancelled() && inputs.report != '' }}
      # A failed upload leaves the verdict as it is.
      continue-on-error: true
      uses: actions/upload-artifact@v6.0.0
      with:
        name: ${{ inputs.report }}
        path: ${{ runner.temp }}/shipwhen-report.html
        if-no-files-found: ignore
