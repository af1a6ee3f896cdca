export const conformance = {
  config: { testRunner: 'jasmine' },
  files: { 'spec/support/jasmine.json': { spec_dir: 'test', spec_files: ['*.test.js'], env: { random: false } } },
  // Jasmine 6 and later refuse these by default.
  adaptTest: (text) => `jasmine.getEnv().configure({ forbidDuplicateNames: false }); ${text}`,
};
