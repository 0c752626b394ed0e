import t from 'tap';
import { regexProperties } from '../support/regex-properties.mjs';

regexProperties(t, 8000);
