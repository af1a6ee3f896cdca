// The project and version that a CI service is building, named as the dashboard names them.
export interface Build {
  project?: string;
  version?: string;
}

export function buildOnCi(env: NodeJS.ProcessEnv): Build {
  if (env.GITHUB_ACTIONS) {
    return {
      project: joined(hostOf(env.GITHUB_SERVER_URL) ?? 'github.com', env.GITHUB_REPOSITORY),
      version: env.GITHUB_REF?.replace(/^refs\/pull\/(\d+)\/.*/, 'PR-$1').replace(/^refs\/(heads|tags)\//, ''),
    };
  }
  if (env.GITLAB_CI) {
    return { project: joined(env.CI_SERVER_HOST, env.CI_PROJECT_PATH), version: env.CI_COMMIT_REF_NAME };
  }
  if (env.CIRCLECI) {
    return {
      project: joined(hostOf(env.CIRCLE_REPOSITORY_URL), env.CIRCLE_PROJECT_USERNAME, env.CIRCLE_PROJECT_REPONAME),
      version: env.CIRCLE_PR_NUMBER || env.CIRCLE_BRANCH || env.CIRCLE_TAG,
    };
  }
  if (env.TRAVIS) {
    return {
      project: joined('github.com', env.TRAVIS_REPO_SLUG),
      version: env.TRAVIS_PULL_REQUEST_BRANCH || env.TRAVIS_BRANCH,
    };
  }
  return {};
}

/** Takes `git@host:owner/name` too. */
function hostOf(address = ''): string | undefined {
  return /^(?:\w+:\/\/)?(?:[^@/]*@)?([^:/]+)/.exec(address)?.[1];
}

function joined(...parts: (string | undefined)[]): string | undefined {
  return parts.every(Boolean) ? parts.join('/') : undefined;
}
