# Add this job to .gitlab-ci.yml, and set two CI/CD variables:
#   SHIPWHEN_SOURCE  where pip finds shipwhen, as a path or a git+https URL that ends in a tag (it is not on PyPI)
#   GITLAB_TOKEN     masked; the read_api scope, and a role that sees confidential issues
# These are optional:
#   SHIPWHEN_REF        the tag, branch or release to judge, if not the one being built; none leaves it to the policy
#   SHIPWHEN_ADVISORY   true to try the gate: it reports in full, and no verdict fails the job
#   SHIPWHEN_TITLES     true to put issues' titles in the reports and the comment
#   SHIPWHEN_COMMENT    where to keep the verdict: #12 for an issue, !12 for a merge request; needs the api scope
#   SHIPWHEN_SINCE      as YYYY-MM-DD; narrows the pull, and counts new bugs from that day
#   SHIPWHEN_ANONYMOUS  true to pull a public project with no token, and so without its confidential issues
release-gate:
  # Every pipeline has this stage, before all others. GitLab starts no pipeline that has only this stage, so
  # the gate joins your pipelines and adds none. If it is your only job on tags, name a stage of your own.
  stage: .pre
  image: python:3.11.9-bookworm
  variables:
    # The version that SHIPWHEN_SOURCE must hold, so that no verdict changes by a silent upgrade.
    SHIPWHEN_VERSION: 0.3.0
  rules:
    - if: $CI_COMMIT_TAG
    - if: $CI_COMMIT_BRANCH =~ /^release/
    # Only in a project whose other jobs run in merge request pipelines.
    - if: $CI_MERGE_REQUEST_SOURCE_BRANCH_NAME =~ /^release/
  before_script:
    - |
      if [ "$SHIPWHEN_ANONYMOUS" != true ] && [ -z "$(printf %s "$GITLAB_TOKEN" | tr -d '[:space:]')" ]; then
        echo "GITLAB_TOKEN is not set, so a confidential blocker would be missed. A protected variable reaches" \
          "only protected tags and branches. To pull without a token, set SHIPWHEN_ANONYMOUS to true." >&2
        exit 2
      fi
    - |
      case "$SHIPWHEN_SOURCE" in
        .|*/*) ;;
        *) echo "SHIPWHEN_SOURCE must be a path, such as ./vendor/shipwhen, or a git URL." >&2; exit 2 ;;
      esac
    - |
      venv="$(mktemp -d)"
      python3 -m venv "$venv"
      export PATH="$venv/bin:$PATH"
      # The wheel lists the versions of its dependencies that were tested.
      pip wheel --quiet --no-deps --wheel-dir "$venv/wheel" -- "$SHIPWHEN_SOURCE"
      python3 -m zipfile --extract "$venv"/wheel/*.whl "$venv/files"
      cat "$venv"/files/*.dist-info/extra_metadata/constraints.txt > "$venv/pins.txt" ||
        echo "This shipwhen pins no dependencies, so the newest are installed." >&2
      pip install --quiet --constraint "$venv/pins.txt" "$venv"/wheel/*.whl
  script:
    - |
      if [ "$(shipwhen --version)" != "shipwhen $SHIPWHEN_VERSION" ]; then
        echo "SHIPWHEN_SOURCE does not hold shipwhen $SHIPWHEN_VERSION. Change one of them." >&2; exit 2
      fi
    - shipwhen pull gitlab "$CI_PROJECT_ID" ${SHIPWHEN_SINCE:+"--since=$SHIPWHEN_SINCE"} > issues.json
    - if [ "$SHIPWHEN_ADVISORY" != true ]; then unset SHIPWHEN_ADVISORY; fi
    - if [ "$SHIPWHEN_TITLES" != true ]; then unset SHIPWHEN_TITLES; fi
    # A merge request is for the branch it goes into, unless it merges a release into a branch such as main.
    - |
      case "$CI_MERGE_REQUEST_SOURCE_BRANCH_NAME:$CI_MERGE_REQUEST_TARGET_BRANCH_NAME" in
        :) branch="$CI_COMMIT_BRANCH" ;;
        *:release*) branch="$CI_MERGE_REQUEST_TARGET_BRANCH_NAME" ;;
        release*|hotfix*) branch="$CI_MERGE_REQUEST_SOURCE_BRANCH_NAME" ;;
        *) branch="$CI_MERGE_REQUEST_TARGET_BRANCH_NAME" ;;
      esac
      ref="${branch:+refs/heads/$branch}"
      if [ -n "$CI_COMMIT_TAG" ]; then ref="refs/tags/$CI_COMMIT_TAG"; fi
      if [ "$SHIPWHEN_REF" = none ]; then ref=; else ref="${SHIPWHEN_REF:-$ref}"; fi
    - >-
      shipwhen report issues.json --policy shipwhen.toml ${ref:+"--ref=$ref"} ${SHIPWHEN_TITLES:+--titles}
      --output shipwhen.html || echo "No HTML report." >&2
    # Outside a merge request pipeline, !$CI_MERGE_REQUEST_IID names nothing to comment on.
    - if [ "$SHIPWHEN_COMMENT" = '!' ]; then unset SHIPWHEN_COMMENT; fi
    # The exit code fails the job; the reports only show why.
    - >-
      shipwhen gate issues.json --policy shipwhen.toml --format junit ${ref:+"--ref=$ref"}
      ${SHIPWHEN_ADVISORY:+--advisory} ${SHIPWHEN_TITLES:+--titles}
      ${SHIPWHEN_COMMENT:+"--comment=gitlab:$CI_PROJECT_ID$SHIPWHEN_COMMENT"} > shipwhen.xml
  artifacts:
    when: always
    paths:
      - shipwhen.html
    reports:
      junit: shipwhen.xml
