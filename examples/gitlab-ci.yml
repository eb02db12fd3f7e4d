# Add this job to .gitlab-ci.yml, and set two CI/CD variables:
#   SHIPWHEN_SOURCE  where pip finds shipwhen, as a path or a git+https URL that ends in a tag (it is not on PyPI)
#   GITLAB_TOKEN     masked; the read_api scope, and a role that sees confidential issues
# Two more are optional:
#   SHIPWHEN_COMMENT  where to keep the verdict: #12 for an issue, !12 for a merge request; needs the api scope
#   SHIPWHEN_SINCE    as YYYY-MM-DD; narrows the pull, and counts new bugs from that day
release-gate:
  image: python:3.11.9-bookworm
  variables:
    # The version that SHIPWHEN_SOURCE must hold, so that no verdict changes by a silent upgrade.
    SHIPWHEN_VERSION: 0.2.0
  rules:
    - if: $CI_COMMIT_TAG
  before_script:
    - |
      case "$SHIPWHEN_SOURCE" in
        .|*/*) ;;
        *) echo "SHIPWHEN_SOURCE must be a path, such as ./vendor/shipwhen, or a git URL." >&2; exit 2 ;;
      esac
    - pip install --quiet -- "$SHIPWHEN_SOURCE"
  script:
    - |
      if [ "$(shipwhen --version)" != "shipwhen $SHIPWHEN_VERSION" ]; then
        echo "SHIPWHEN_SOURCE does not hold shipwhen $SHIPWHEN_VERSION. Change one of them." >&2; exit 2
      fi
    - shipwhen pull gitlab "$CI_PROJECT_ID" ${SHIPWHEN_SINCE:+"--since=$SHIPWHEN_SINCE"} > issues.json
    - shipwhen report issues.json --policy shipwhen.toml --output shipwhen.html || echo "No HTML report." >&2
    # The exit code fails the job; the reports only show why.
    - >-
      shipwhen gate issues.json --policy shipwhen.toml --format junit
      ${SHIPWHEN_COMMENT:+"--comment=gitlab:$CI_PROJECT_ID$SHIPWHEN_COMMENT"} > shipwhen.xml
  artifacts:
    when: always
    paths:
      - shipwhen.html
    reports:
      junit: shipwhen.xml
