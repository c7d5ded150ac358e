import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import type { Entry, Options, ZipFile } from 'yauzl';
import { gettext } from '../../../query';
import { library } from '../libraries';
import { formatCount, FileProblem } from './problem';

const MAX_ENTRIES = 10_000;
const MAX_DEPTH = 100;

/** Receives SAX events: tags, named without their namespace prefix, and the text between them. */
export interface XmlReader {
  open?(name: string, attributes: Readonly<Record<string, string | undefined>>): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** Reads the XML files in a zip archive. A file that unpacks to more than its declared size is an error. */
export class Archive {
  static async open(bytes: Buffer, maxUnpackedBytes: number): Promise<Archive> {
    const entries = new Map<string, Entry>();
    try {
      const zip = await promisify<Buffer, Options, ZipFile>(library('yauzl').fromBuffer)(bytes, {});
      if (zip.entryCount > MAX_ENTRIES) throw new Error('It has too many parts.');
      zip.on('entry', (entry: Entry) => entries.set(entry.fileName.toLowerCase(), entry));
      await new Promise((resolve, reject) => zip.on('end', resolve).on('error', reject));
      if ([...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0) <= maxUnpackedBytes)
        return new Archive(zip, entries);
    } catch (error) {
      throw damagedError(error);
    }
    throw new FileProblem(
      gettext('A workbook can unpack to at most {max} bytes. Save it as CSV, or split it.', {
        max: formatCount(maxUnpackedBytes),
      }),
    );
  }

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: ReadonlyMap<string, Entry>,
  ) {}

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Parses the file at `path`, if it exists. */
  async read(path: string, reader: XmlReader): Promise<void> {
    const chunks = this.chunks(path, reader);
    while (!(await chunks.next()).done);
  }

  /** Parses the file at `path`, and yields `reader` after each chunk. */
  async *chunks<Reader extends XmlReader>(path: string, reader: Reader): AsyncGenerator<Reader> {
    if (!this.has(path)) return;
    const parser = xmlParser(reader);
    try {
      for await (const text of this.texts(path)) {
        parser.write(text);
        yield reader;
      }
      parser.close();
    } catch (error) {
      throw damagedError(error);
    }
  }

  /** Yields the text of the file at `path`. XML reads a literal CRLF as LF, which the parser does not do. */
  async *texts(path: string): AsyncGenerator<string> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) return;
    const decoder = new TextDecoder();
    let held = '';
    try {
      for await (const bytes of await promisify<Entry, Readable>(this.zip.openReadStream.bind(this.zip))(entry)) {
        const text = held + decoder.decode(bytes as Buffer, { stream: true });
        held = text.endsWith('\r') ? '\r' : '';
        yield text.slice(0, text.length - held.length).replaceAll('\r\n', '\n');
      }
    } catch (error) {
      throw damagedError(error);
    }
  }
}

function xmlParser(reader: XmlReader): { write(text: string): unknown; close(): unknown } {
  const parser = library('sax').parser(true);
  const localName = (name: string): string => name.slice(name.indexOf(':') + 1);
  let depth = 0;
  parser.onopentag = ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) throw new Error('Its XML is nested too deeply.');
    reader.open?.(localName(name), attributes);
  };
  parser.onclosetag = (name) => {
    depth--;
    reader.close?.(localName(name));
  };
  parser.ontext = parser.oncdata = (text) => reader.text?.(text);
  parser.onerror = (error) => {
    throw error;
  };
  return parser;
}

function damagedError(error: unknown): FileProblem {
  if (error instanceof FileProblem) return error;
  const [cause] = (error as Error).message.split(/\.?\n|\. |\.$/);
  return new FileProblem(
    gettext('The workbook is damaged or cut short ({cause}). Save it again.', { cause: String(cause) }),
  );
}
