// The build bundles these into this module, so that they are no runtime dependencies.
import Zip from 'adm-zip';
import { parser as xmlParser } from 'sax';

export { xmlParser, Zip };
