// Bundled by `npm run test:react-native`, so that the flows run on the libraries' own JavaScript.
global.underTest = {
  rdna: require('react-native-rdna-client/src/index'),
  reactNative: require('react-native'),
};
