// Started in a framework's place. It writes down what the framework would have got.
import fs = require('node:fs');

const [answerFile, ...words] = process.argv.slice(2);
const { FAULTLINE_NODE_OPTIONS, NODE_OPTIONS, ...rest } = process.env;
const env = { ...rest, NODE_OPTIONS: FAULTLINE_NODE_OPTIONS || NODE_OPTIONS || undefined };
if (!fs.existsSync(answerFile!)) fs.writeFileSync(answerFile!, JSON.stringify({ words, env }));
