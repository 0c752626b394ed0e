import fc from 'fast-check';
import t from 'tap';
import { Engine } from '../../dist/lib/engine/engine.js';
import { mulchString } from '../../dist/lib/index.js';
import {
  assertSame,
  chunked,
  chunkSizes,
  drive,
  madeOf,
  property,
  rule,
} from '../support/drive.mjs';

const styled = (text, search, replacement, options) =>
  mulchString(text, { search, replacement }, { caseStyles: true, ...options }).output;

t.test('each style', async (t) => {
  const old =
    'data_grid|DATA_GRID|dataGrid|DataGrid|data-grid|Data-Grid|data grid|Data grid|Data Grid';
  const wanted =
    'table_view|TABLE_VIEW|tableView|TableView|table-view|Table-View|table view|Table view|Table View';
  for (const search of old.split('|')) t.equal(styled(old, search, 'table view'), wanted, search);
  t.equal(
    styled('XMLParser XmlParser xml_parser', 'XMLParser', 'json_reader'),
    'JsonReader JsonReader json_reader',
  );
  t.equal(styled('XMLParser xmlParser', 'XMLParser', 'JSONReader'), 'JSONReader jsonReader');
  t.equal(styled('ÉTÉ_CHAUD étéChaud', 'été chaud', 'hiver froid'), 'HIVER_FROID hiverFroid');
  t.equal(
    styled('a_b aB A_B', 'aB', 'cD', { maxCount: 2 }),
    'c_d cD A_B',
    '-m counts the rule, not each style',
  );
});

t.test('one word follows its neighbours', async (t) => {
  t.equal(
    styled(
      'my_grid grid-row Grid GRID grid gridRow myGrid this._grid MY_GRID grid--',
      'grid',
      'tableView',
    ),
    'my_table_view table-view-row TableView TABLE_VIEW tableView tableViewRow myTableView this._tableView MY_TABLE_VIEW tableView--',
  );
  t.equal(styled('grid gridRow', 'grid', 'table_view'), 'table_view tableViewRow');
  t.equal(styled('grid = new Grid', 'Grid', 'TableView'), 'tableView = new TableView');
});

t.test('-w goes by the words of an identifier', async (t) => {
  t.equal(
    styled(
      'getDataGrid old_data_grid metadata_grid dataGrids XMLDataGrid DATA_GRIDS DATA_GRIDRow',
      'dataGrid',
      'aB',
      { word: true },
    ),
    'getAB old_a_b metadata_grid dataGrids XMLAB DATA_GRIDS A_BRow',
  );
});

t.test('words in capitals, and the choice of styles', async (t) => {
  const odd = 'userid USERID USER-ID User_Id user.id';
  for (const [text, search, replacement, wanted, styles] of [
    [
      'API APIClient newAPI API_KEY',
      'API',
      'Gateway',
      'Gateway GatewayClient newGateway GATEWAY_KEY',
    ],
    ['UserID userID userIDLE', 'user_id', 'account_key', 'AccountKey accountKey userIDLE'],
    ['HTTPClient', 'http_client', 'web_agent', 'WebAgent'],
    ['SHA256Hash', 'sha256_hash', 'check_sum', 'CheckSum'],
    ['UserID', 'userId', 'accountId', 'AccountID'],
    ['parseURL', 'URL', 'URI', 'parseURI'],
    ['\\nERROR %sERROR [31mERROR onERROR', 'error', 'fault', '\\nFAULT %sFAULT [31mFAULT onFault'],
    ['\\ngrid_x', 'grid', 'tableView', '\\ntable_view_x'],
    ['user_ids USER_IDS', 'userIDs', 'accountIDs', 'account_ids ACCOUNT_IDS'],
    ['fakefilesystem', 'Filesystem', 'FileSystem', 'fakefilesystem'],
    ['// the byte at index', 'byteAt', 'getByte', '// the get byte index'],
    ['// the byte at index', 'byteAt', 'getByte', '// the byte at index', 'code'],
    [odd, 'user_id', 'account_key', odd],
    [
      odd,
      'user_id',
      'account_key',
      'accountkey ACCOUNTKEY ACCOUNT-KEY Account_Key account.key',
      'all',
    ],
    ['a_b aB a-b', 'aB', 'cD', 'a_b cD c-d', ['kebab']],
  ])
    t.equal(styled(text, search, replacement, { styles }), wanted, `${search} in ${text}`);
  t.throws(() => styled('', 'a', 'b', { styles: 'snek' }), {
    code: 'BAD_OPTION',
    message: /snake/,
  });
});

t.test('preserveCase follows a capital on each word', async (t) => {
  const options = { caseStyles: false, preserveCase: true };
  t.equal(styled('Old_Name', 'old_name', 'new_title', options), 'New_Title');
  t.equal(styled('Red Fox', 'red fox', 'blue bird', options), 'Blue Bird');
  t.equal(styled('Red Fox', 'red fox', 'iPhone app', options), 'iPhone App');
});

t.test('what cannot go with it', async (t) => {
  for (const option of ['regex', 'multiline', 'ignoreCase', 'preserveCase'])
    t.throws(() => styled('', 'a', 'b', { [option]: true }), { code: 'BAD_OPTION' });
  t.throws(() => styled('', 'a', () => 'b'), { code: 'BAD_OPTION' });
});

property(
  t,
  'the result does not depend on the chunks',
  {
    input: madeOf(
      ['ab', 'Ab', 'AB', 'cd', 'Cd', 'CD', '_', '-', ' ', 'É', 'é', 'x', '\n', '\\', '[1m'],
      0,
      14,
    ),
    search: fc.constantFrom('ab', 'abCd'),
    word: fc.boolean(),
    styles: fc.constantFrom('default', 'all'),
    chunkBytes: fc.constantFrom(1, 64),
    sizes: chunkSizes,
  },
  ({ input, search, sizes, ...options }) => {
    const engineWith = (more) =>
      new Engine([rule(search, 'newName')], { caseStyles: true, simd: false, ...options, ...more });
    const whole = drive(engineWith({ chunkBytes: 1024 }), [input]);
    const engine = engineWith({});
    assertSame(drive(engine, chunked(input, sizes)), whole);
    for (let cut = 0; cut < input.length; cut++)
      assertSame(drive(engine, [input.subarray(0, cut), input.subarray(cut)]), whole);
  },
  2000,
);
