// Spanish. A language model translated these messages, and no native speaker has reviewed them.
import type { Catalog } from './catalog';

export const es: Catalog = {
  // Requests, authentication and bodies
  'The token is not valid.': 'El token no es válido.',
  'The credentials are not name:password in Base64.': 'Las credenciales no son nombre:contraseña en Base64.',
  'The name or the password is wrong.': 'El nombre o la contraseña son incorrectos.',
  'The Authorization header must be "{scheme}" and one word.':
    'La cabecera Authorization debe contener «{scheme}» y una palabra.',
  'This field is required.': 'Hay que rellenar este campo.',
  'You do not have permission to do this.': 'No tiene permiso para hacer esto.',
  'You must sign in to do this.': 'Debe iniciar sesión para hacer esto.',
  'The credentials are not valid.': 'Las credenciales no son válidas.',
  'Too many requests. Try again in {count} seconds.': {
    one: 'Demasiadas solicitudes. Vuelva a intentarlo en {count} segundo.',
    other: 'Demasiadas solicitudes. Vuelva a intentarlo en {count} segundos.',
  },
  'A request can have at most {count} parameters.': {
    one: 'Una solicitud puede tener como máximo {count} parámetro.',
    other: 'Una solicitud puede tener como máximo {count} parámetros.',
  },
  'This request came from another site.': 'Esta solicitud procede de otro sitio.',
  'The charset "{charset}" is not known.': 'No se conoce el juego de caracteres «{charset}».',
  'The body is not text in {charset}.': 'El cuerpo de la solicitud no es texto en {charset}.',
  'The body is not a multipart form: {cause}': 'El cuerpo de la solicitud no es un formulario multipart: {cause}',
  'A request can have at most {count} files.': {
    one: 'Una solicitud puede contener como máximo {count} archivo.',
    other: 'Una solicitud puede contener como máximo {count} archivos.',
  },
  'A part of the form has a charset that cannot be read in a part. Send UTF-8.':
    'Una parte del formulario tiene un juego de caracteres que no se puede leer ahí. Envíe UTF-8.',
  'The body is not JSON: {cause}': 'El cuerpo de la solicitud no es JSON: {cause}',
  'The encoding "{encoding}" cannot be read.': 'No se puede leer la codificación «{encoding}».',
  'The body could not be read to its end.': 'No se ha podido leer el cuerpo de la solicitud hasta el final.',
  'A body can have at most {count} bytes.': 'El cuerpo de una solicitud no puede superar los {count} bytes.',
  'A file can have at most {count} bytes.': 'Un archivo no puede superar los {count} bytes.',
  'The text of a form can have at most {count} bytes.': 'El texto de un formulario no puede superar los {count} bytes.',
  'A body of the type "{type}" cannot be read. Send one of: {types}.':
    'No se puede leer un cuerpo de tipo «{type}». Envíe uno de estos tipos: {types}.',
  'Data can be nested at most {count} deep.': {
    one: 'Los datos pueden anidarse como máximo {count} nivel.',
    other: 'Los datos pueden anidarse como máximo {count} niveles.',
  },
  'Give valid JSON.': 'Indique un JSON válido.',
  'A redirect cannot lead to a script.': 'Una redirección no puede llevar a un script.',

  // Fields
  'each value in {message}': 'Para cada valor: {message}',
  'This value is not valid.': 'Este valor no es válido.',
  'Send this field whole or in parts, not both.': 'Envíe este campo entero o por partes, pero no de ambas formas.',
  'Send this field as JSON text.': 'Envíe este campo como texto JSON.',
  'Send JSON here, not a file.': 'Envíe aquí JSON, no un archivo.',
  'The name of a field can have at most {count} parts.':
    'El nombre de un campo puede tener como máximo {count} partes.',
  'Number the items of this list, as in [0] and [1].': 'Numere los elementos de esta lista, por ejemplo [0] y [1].',
  'Give at most {count} items in all lists together.': {
    one: 'Indique como máximo {count} elemento entre todas las listas.',
    other: 'Indique como máximo {count} elementos entre todas las listas.',
  },
  'This field may not be null.': 'Este campo no admite el valor null.',
  'Give a list.': 'Indique una lista.',
  'Give at most {count} items.': {
    one: 'Indique como máximo {count} elemento.',
    other: 'Indique como máximo {count} elementos.',
  },
  'Give at least {count} items.': {
    one: 'Indique al menos {count} elemento.',
    other: 'Indique al menos {count} elementos.',
  },
  'The remaining items were not checked.': 'No se han comprobado los elementos restantes.',
  'Give an object of fields.': 'Indique un objeto con campos.',
  'Give a string, with no NUL or broken character in it.': 'Indique un texto sin NUL ni caracteres dañados.',
  'Give a whole number.': 'Indique un número entero.',
  'Give a number, such as 1500 or 1.5.': 'Indique un número, como 1500 o 1.5.',
  'Give a number with a point for its decimals and no other marks, such as 1500 or 1.50.':
    'Indique un número con punto decimal y sin otros signos, como 1500 o 1.50.',
  'Give true or false.': 'Indique true o false.',
  'Give a date that exists, as YYYY-MM-DD.': 'Indique una fecha que exista, con el formato AAAA-MM-DD.',
  'Give a time as hh:mm or hh:mm:ss.': 'Indique una hora con el formato hh:mm o hh:mm:ss.',
  'Give a date and time, such as 2024-05-01T12:30:00Z.': 'Indique una fecha y una hora, como 2024-05-01T12:30:00Z.',
  'Give a UUID.': 'Indique un UUID.',
  'Give Base64.': 'Indique el valor en Base64.',
  'Give JSON with no NUL, broken character or endless number.':
    'Indique un JSON sin NUL, caracteres dañados ni números infinitos.',
  'Give one of: {choices}.': 'Indique uno de estos valores: {choices}.',
  'This field may not be blank.': 'Este campo no puede quedar vacío.',
  'Use at least {count} characters.': {
    one: 'Use al menos {count} carácter.',
    other: 'Use al menos {count} caracteres.',
  },
  'Give an email address.': 'Indique una dirección de correo electrónico.',
  'Give a URL that starts with https://.': 'Indique una URL que empiece por https://.',
  'This is not in the right form.': 'El formato no es correcto.',
  'Give at least {min}.': 'Indique al menos {min}.',
  'Give at most {max}.': 'Indique como máximo {max}.',
  'Send a number with this many digits as a string.': 'Envíe como cadena un número con tantas cifras.',
  'This number is too large.': 'Este número es demasiado grande.',
  'Use at most {count} decimal places.': {
    one: 'Use como máximo {count} decimal.',
    other: 'Use como máximo {count} decimales.',
  },
  'The clocks of {timeZone} show this time twice. Give another, or add an offset such as +01:00.':
    'Esta hora se da dos veces en {timeZone}. Indique otra o añada un desfase como +01:00.',
  'The clocks of {timeZone} skip this time. Give another, or add an offset such as +01:00.':
    'Esta hora no existe en {timeZone}. Indique otra o añada un desfase como +01:00.',
  'Give the {fields} of a row, as a list.': 'Indique {fields} de un registro, en forma de lista.',
  'Give the {fields} of a row.': 'Indique el valor de {fields} de un registro.',
  'More than one row has this value.': 'Más de un registro tiene este valor.',
  'Send a file, in a form with enctype="multipart/form-data".':
    'Envíe un archivo, en un formulario con enctype="multipart/form-data".',
  'The file is empty.': 'El archivo está vacío.',
  'Choose a file of one of these kinds: {kinds}.': 'Elija un archivo de uno de estos tipos: {kinds}.',
  'Choose a file of at most {size}.': 'Elija un archivo de {size} como máximo.',
  '{size} GB': '{size} GB',
  '{size} MB': '{size} MB',
  '{size} KB': '{size} KB',
  '{size} bytes': '{size} bytes',

  // Archives
  'That day has not come yet.': 'Ese día aún no ha llegado.',
  'No year is given.': 'No se ha indicado el año.',
  'No month is given.': 'No se ha indicado el mes.',
  'No week is given.': 'No se ha indicado la semana.',
  'No day is given.': 'No se ha indicado el día.',
  'There is nothing in this period.': 'No hay nada en este periodo.',
  'There is no such date.': 'Esa fecha no existe.',

  // Forms and formsets
  'Someone else has changed this since you opened it.': 'Otra persona ha cambiado esto desde que usted lo abrió.',
  'What you typed is kept below. Save again to replace their changes.':
    'Lo que ha escrito se conserva abajo. Guarde de nuevo para reemplazar los otros cambios.',
  '{label} has changed.': 'El campo {label} ha cambiado.',
  'The rows under “{label}” have changed.': 'Las filas de «{label}» han cambiado.',
  '{label} is now on.': 'La casilla {label} ahora está marcada.',
  '{label} is now off.': 'La casilla {label} ahora está desmarcada.',
  '{label} is now empty.': 'El campo {label} ahora está vacío.',
  '{label} is now “{value}”.': 'El campo {label} ahora es «{value}».',
  'Give a plain value, not an object or a file.': 'Indique un valor simple, no un objeto ni un archivo.',
  'Choose one file.': 'Elija un solo archivo.',
  'Give one value.': 'Indique un solo valor.',
  'Choose a new file or remove this one, not both.': 'Elija un archivo nuevo o quite este, pero no ambas cosas.',
  '(unchanged)': '(sin cambios)',
  'This number can be read in two ways. Type it with digits only.': 'Este número es ambiguo. Escriba solo cifras.',
  'This number can be read in two ways. Type {whole} or {fraction}.':
    'Este número es ambiguo. Escriba {whole} o {fraction}.',
  'This date can be read in two ways. Type it as YYYY-MM-DD.': 'Esta fecha es ambigua. Escríbala como AAAA-MM-DD.',
  Delete: 'Eliminar',
  "The ids of the rows are missing, so they would be added a second time. Send each row's `hiddenHtml`.":
    'Faltan los identificadores de las filas, así que se añadirían por segunda vez. Envíe el `hiddenHtml` de cada fila.',
  'Give at least {count} row.': { one: 'Indique al menos {count} fila.', other: 'Indique al menos {count} filas.' },
  'Give at most {count} row.': {
    one: 'Indique como máximo {count} fila.',
    other: 'Indique como máximo {count} filas.',
  },
  'Send each value under a name of its own, as in "{prefix}-0-title".':
    'Envíe cada valor con su propio nombre, como «{prefix}-0-title».',
  'A formset can have at most {count} row.': {
    one: 'Un formulario puede tener como máximo {count} fila.',
    other: 'Un formulario puede tener como máximo {count} filas.',
  },
  'Someone else has deleted or moved this row. Save again to add it as a new row.':
    'Otra persona ha eliminado o movido esta fila. Guarde de nuevo para añadirla como fila nueva.',
  'Only the first {count} row are shown.': {
    one: 'Solo se muestra la primera fila.',
    other: 'Solo se muestran las primeras {count} filas.',
  },
  'Row {number}': 'Fila {number}',
  'New row': 'Nueva fila',
  '{label}, row {number}': '{label}, fila {number}',

  // Rows and their columns
  'Use at most {count} characters.': {
    one: 'Use como máximo {count} carácter.',
    other: 'Use como máximo {count} caracteres.',
  },
  'Use at most {count} bytes of text.': 'Use como máximo {count} bytes de texto.',
  'Give a number from {min} to {max}.': 'Indique un número entre {min} y {max}.',
  'Use at most {count} digits before the decimal point.': {
    one: 'Use como máximo {count} cifra en la parte entera.',
    other: 'Use como máximo {count} cifras en la parte entera.',
  },
  'There is no such row.': 'Ese registro no existe.',
  row: 'fila',
  'Another {model} already has this {fields}.': 'Otro registro ({model}) ya tiene el mismo valor en {fields}.',
  'Another {model} already has these values.': 'Otro registro ({model}) ya tiene estos valores.',
  'The column cannot hold this value.': 'La columna no puede contener este valor.',
  'Give a valid {type} value.': 'Indique un valor válido de tipo {type}.',
  'This relation cannot be empty.': 'Esta relación no puede estar vacía.',
  'This {model} was moved or deleted meanwhile. Nothing was stored.':
    'Este registro ({model}) se ha movido o eliminado mientras tanto. No se ha guardado nada.',
  'You may not give a row these values.': 'No tiene permiso para dar estos valores a un registro.',
  'You may not change this row.': 'No tiene permiso para cambiar este registro.',
  'You may not delete this row.': 'No tiene permiso para eliminar este registro.',
  'The key of a row cannot be changed.': 'La clave de un registro no se puede cambiar.',
  'The text to find in "{field}" can have at most {count} characters.':
    'El texto que se busca en «{field}» puede tener como máximo {count} caracteres.',
  '{first} and {second}': '{first} y {second}',

  // APIs, pages of lists and filters
  'The versions are: {versions}.': 'Las versiones son: {versions}.',
  'The cursor is not valid.': 'El cursor no es válido.',
  'There is no such page.': 'Esa página no existe.',
  'Nest at most {count} levels.': {
    one: 'Anide como máximo {count} nivel.',
    other: 'Anide como máximo {count} niveles.',
  },
  'This row is in the list twice.': 'Este registro aparece dos veces en la lista.',
  'There is no such row here.': 'Ese registro no existe aquí.',
  'This row can be chosen here, but not changed.': 'Este registro se puede elegir aquí, pero no cambiar.',
  'Give a URL such as {url}': 'Indique una URL como {url}',
  'Choose among: {choices}.': 'Elija entre: {choices}.',
  'Give the key of a row.': 'Indique la clave de un registro.',
  'A precondition applies to one row, not to a list.': 'Una condición previa se aplica a un registro, no a una lista.',
  'A page is a whole number, or "last".': 'Una página es un número entero o «last».',
  'The row must belong to the parent that the URL names.':
    'El registro debe pertenecer al registro principal que indica la URL.',
  'The row has changed since it was read.': 'El registro ha cambiado desde que se leyó.',
  'You may not change these rows.': 'No tiene permiso para cambiar estos registros.',
  'Give a year from 1 to 9998.': 'Indique un año entre 1 y 9998.',
  'Give two values, with a comma between them.': 'Indique dos valores separados por una coma.',
  'A search cannot hold a NUL.': 'Una búsqueda no puede contener NUL.',
  'Search for at most {count} words.': 'Busque como máximo {count} palabras.',

  // Refusals by the database
  'The database does not accept this value.': 'La base de datos no acepta este valor.',
  'These values conflict with those of another {model}.':
    'Estos valores entran en conflicto con los de otro registro ({model}).',
  'This {model} cannot be deleted, because other rows refer to it.':
    'Este registro ({model}) no se puede eliminar porque otros hacen referencia a él.',
  'A row that this one refers to does not exist.': 'Un registro al que este hace referencia no existe.',
  'Another request changed the same rows. Nothing was stored: try again.':
    'Otra solicitud ha cambiado los mismos registros. No se ha guardado nada: vuelva a intentarlo.',
  'The database does not accept this change.': 'La base de datos no acepta este cambio.',
  'The text to find in "{field}" is too long for SQLite.':
    'El texto que se busca en «{field}» es demasiado largo para SQLite.',
  'A row that belongs here cannot be left out.': 'No se puede omitir un registro que pertenece aquí.',

  // Exports and imports
  'A file of the format {format} holds at most {count} rows. Filter them, or choose another.':
    'Un archivo con el formato {format} admite como máximo {count} filas. Fíltrelas o elija otro formato.',
  'Order of dates': 'Orden de las fechas',
  'Day first (dmy)': 'Primero el día (dmy)',
  'Month first (mdy)': 'Primero el mes (mdy)',
  'Decimal mark': 'Separador decimal',
  'Point: 1,234.5': 'Punto: 1,234.5',
  'Comma: 1.234,5': 'Coma: 1.234,5',
  'The earliest year that two digits can mean': 'El primer año que pueden indicar dos cifras',
  'Encoding, such as windows-1250': 'Codificación, como windows-1250',
  '(optional)': '(opcional)',
  'CSV, TSV, XLSX, JSON or JSON Lines, with the columns {names}.':
    'CSV, TSV, XLSX, JSON o JSON Lines, con las columnas {names}.',
  File: 'Archivo',
  Options: 'Opciones',
  Preview: 'Vista previa',
  Import: 'Importar',
  'These columns are ignored: {names}.': 'Se ignoran estas columnas: {names}.',
  Errors: 'Errores',
  Row: 'Fila',
  Column: 'Columna',
  Cause: 'Causa',
  Changes: 'Cambios',
  Action: 'Acción',
  Key: 'Clave',
  Values: 'Valores',
  Report: 'Informe',
  'Nothing was stored. Mend the file, and send it again.':
    'No se ha guardado nada. Corrija el archivo y envíelo de nuevo.',
  '{count} created': { one: '{count} creada', other: '{count} creadas' },
  '{count} updated': { one: '{count} actualizada', other: '{count} actualizadas' },
  '{count} unchanged': '{count} sin cambios',
  '{count} skipped': { one: '{count} omitida', other: '{count} omitidas' },
  'Nothing is stored yet. The import would give: {counts}.':
    'Aún no se ha guardado nada. La importación daría estas filas: {counts}.',
  'The import is done: {counts}.': 'La importación ha terminado. Filas: {counts}.',
  '(empty)': '(vacío)',
  create: 'crear',
  update: 'actualizar',
  'To store this, choose the file again and press Import.':
    'Para guardar, vuelva a elegir el archivo y pulse Importar.',
  'Store these changes': 'Guardar estos cambios',
  'Tell from the file': 'Deducir del archivo',
  'And {count} more.': 'Y {count} más.',
  'Sheet of a workbook, or key of a JSON list': 'Hoja de un libro, o clave de una lista JSON',
  'Rows to leave out, such as 1-3, 9': 'Filas que se omiten, por ejemplo 1-3, 9',
  'Rows to import even if they look like totals or headings': 'Filas que se importan aunque parezcan totales o títulos',
  'Download an empty file with these columns:': 'Descargar un archivo vacío con estas columnas:',
  'The file has no column {names}, so every row is new.':
    'El archivo no tiene la columna {names}, así que todas las filas son nuevas.',
  'A provisional value is not from the file, and may differ when it is stored.':
    'Un valor provisional no procede del archivo y puede cambiar al guardarse.',
  'The file is refused': 'El archivo se ha rechazado',
  'The stored rows have changed since the preview, so nothing was stored. Check this new preview.':
    'Las filas guardadas han cambiado desde la vista previa, así que no se ha guardado nada. Revise esta nueva vista previa.',
  'This file has been imported already. It was not imported again.':
    'Este archivo ya se había importado. No se ha importado de nuevo.',
  Result: 'Resultado',
  'Download the first {count} refused rows': 'Descargar las primeras {count} filas rechazadas',
  'Download the refused rows': 'Descargar las filas rechazadas',
  'The other rows were not stored either, and must be sent again too.':
    'Las demás filas tampoco se han guardado y también deben enviarse de nuevo.',
  '(provisional)': '(provisional)',
  'Row {rows} is skipped.': { one: 'La fila {rows} se omite.', other: 'Las filas {rows} se omiten.' },
  'Row {rows} is a total, and is left out. To import it, set the option keepRows.': {
    one: 'La fila {rows} es un total y se omite. Para importarla, use la opción keepRows.',
    other: 'Las filas {rows} son totales y se omiten. Para importarlas, use la opción keepRows.',
  },
  'Row {rows} is a heading or a note, and is left out. To import it, set the option keepRows.': {
    one: 'La fila {rows} es un título o una nota y se omite. Para importarla, use la opción keepRows.',
    other: 'Las filas {rows} son títulos o notas y se omiten. Para importarlas, use la opción keepRows.',
  },
  'Row {rows} looks like a total, but is read as data. To leave it out, set the option skipRows.': {
    one: 'La fila {rows} parece un total, pero se lee como datos. Para omitirla, use la opción skipRows.',
    other: 'Las filas {rows} parecen totales, pero se leen como datos. Para omitirlas, use la opción skipRows.',
  },
  'Row {rows} has only one value, and is read as data. To leave it out, set the option skipRows.': {
    one: 'La fila {rows} tiene un solo valor y se lee como datos. Para omitirla, use la opción skipRows.',
    other: 'Las filas {rows} tienen un solo valor y se leen como datos. Para omitirlas, use la opción skipRows.',
  },
  'Row {rows} is hidden, and is read too. To leave it out, set the option skipRows.': {
    one: 'La fila {rows} está oculta y también se lee. Para omitirla, use la opción skipRows.',
    other: 'Las filas {rows} están ocultas y también se leen. Para omitirlas, use la opción skipRows.',
  },
  'This row may be a total.': 'Esta fila podría ser un total.',
  'This row may be a heading or a note.': 'Esta fila podría ser un título o una nota.',
  'Set the option skipRows to {row} to leave it out, or keepRows to {row} to import it.':
    'Ponga la opción skipRows en {row} para omitirla, o keepRows en {row} para importarla.',
  'In the column {column}, numbers are rounded as the file shows them.':
    'En la columna {column}, los números se redondean como los muestra el archivo.',
  'This column has amounts in {first} and in {second}. Use one currency.':
    'Esta columna tiene importes en {first} y en {second}. Use una sola moneda.',
  'Give a whole number, with no percent sign.': 'Indique un número entero, sin signo de porcentaje.',
  'In the column {column}, the currency {currency} is left out.':
    'En la columna {column}, se omite la moneda {currency}.',
  'In the column {column}, a dash is read as 0.': 'En la columna {column}, un guion se lee como 0.',
  'In the column {column}, a number such as {value} is read as negative.':
    'En la columna {column}, un número como {value} se lee como negativo.',
  'In the column {column}, a percentage is read as a fraction: 15% is 0.15.':
    'En la columna {column}, un porcentaje se lee como fracción: 15 % es 0,15.',
  'The encoding of the file cannot be told. Save it as UTF-8, or set the option encoding to the one that reads line {line} rightly: {readings}.':
    'No se puede determinar la codificación del archivo. Guárdelo como UTF-8, o ponga en la opción encoding la que lee bien la línea {line}: {readings}.',
  'This row is a second header, after that in row {row}. Keep one table in a file, or set the option skipRows to {rows}.':
    'Esta fila es un segundo encabezado, después del de la fila {row}. Deje una sola tabla por archivo, o ponga la opción skipRows en {rows}.',
  'Rows {first} and {last} are read as one header.': 'Las filas {first} y {last} se leen como un solo encabezado.',
  'The rows are read from the key {name}.': 'Las filas se leen de la clave {name}.',
  'The rows could be in more than one place. Set the option sheet to their key: {names}.':
    'Las filas podrían estar en más de un lugar. Ponga su clave en la opción sheet: {names}.',
  'The option skipRows must list rows, such as 1-3, 9.': 'La opción skipRows debe enumerar filas, por ejemplo 1-3, 9.',
  'The option keepRows must list rows, such as 1-3, 9, or be all.':
    'La opción keepRows debe enumerar filas, por ejemplo 1-3, 9, o ser all.',
  'The sheet has too many merged cells.': 'La hoja tiene demasiadas celdas combinadas.',
  'The workbook has too many number formats.': 'El libro tiene demasiados formatos de número.',
  'Year first (ymd)': 'Primero el año (ymd)',
  'The options skipRows and keepRows were set for another file. Check them, and send the file again.':
    'Las opciones skipRows y keepRows se indicaron para otro archivo. Revíselas y envíe el archivo de nuevo.',
  'Other values in this column are percentages. Add a percent sign.':
    'Otros valores de esta columna son porcentajes. Añada un signo de porcentaje.',
  'In the column {column}, {value} is read as {number}. If that is wrong, set the option decimalMark.':
    'En la columna {column}, {value} se lee como {number}. Si no es correcto, use la opción decimalMark.',
  'The file is read as one row. To read a list in it, set the option sheet to its key: {names}.':
    'El archivo se lee como una sola fila. Para leer una lista que contiene, ponga su clave en la opción sheet: {names}.',
  'The file has no rows.': 'El archivo no tiene filas.',
  'No {model} has the {fields} {value}.': 'Ningún registro ({model}) tiene el valor {value} en {fields}.',
  'More than one {model} has the {fields} {value}.': 'Más de un registro ({model}) tiene el valor {value} en {fields}.',
  'No row has this key. Leave it empty for a new row.':
    'Ningún registro tiene esta clave. Déjela vacía para crear uno.',
  'Row {row} has the same key.': 'La fila {row} tiene la misma clave.',
  'More than one stored row has this key.': 'Más de un registro guardado tiene esta clave.',
  'No file was sent. Send one, as the field "file" of a multipart form.':
    'No se ha enviado ningún archivo. Envíe uno en el campo «file» de un formulario multipart.',
  'The previewed file is damaged. Choose it again.': 'El archivo de la vista previa está dañado. Vuelva a elegirlo.',
  'A file can have at most {max} bytes. Split it.': 'Un archivo no puede superar los {max} bytes. Divídalo.',
  'The cell holds {content}.': 'La celda contiene {content}.',
  'Give a number, with no unit.': 'Indique un número, sin unidad.',
  '{value} could be {first} or {second}. Set the option decimalMark to "." or ",".':
    '{value} puede ser {first} o {second}. Ponga la opción decimalMark en "." o ",".',
  '{value} does not tell its century. Set the option firstYear: with 1950, years are from 1950 to 2049. If the year is first, also set dateOrder to ymd.':
    '{value} no indica el siglo. Defina la opción firstYear: con 1950, los años van de 1950 a 2049. Si el año va primero, ponga además dateOrder en ymd.',
  'Give the day first.': 'Indique primero el día.',
  'Give the month first.': 'Indique primero el mes.',
  'Give a date without a time.': 'Indique una fecha sin hora.',
  'Give the year first.': 'Indique primero el año.',
  'The dates are in two orders, as in {examples}. Set the option dateOrder to dmy or mdy.':
    'Las fechas siguen dos órdenes, como {examples}. Ponga la opción dateOrder en dmy o mdy.',
  'Every date could be day-first or month-first, as {value} can. Set the option dateOrder to dmy or mdy.':
    'Todas las fechas podrían empezar por el día o por el mes, como {value}. Ponga la opción dateOrder en dmy o mdy.',
  'A spreadsheet has rounded this number. Format its column as text.':
    'Una hoja de cálculo ha redondeado este número. Dé formato de texto a su columna.',
  'This JSON has a number that is too long to be kept exactly. Put it in quotes.':
    'Este JSON contiene un número demasiado largo para conservarlo con exactitud. Póngalo entre comillas.',
  'A workbook can unpack to at most {max} bytes. Save it as CSV, or split it.':
    'Un libro descomprimido no puede superar los {max} bytes. Guárdelo como CSV o divídalo.',
  'The workbook is damaged or cut short ({cause}). Save it again.':
    'El libro está dañado o incompleto ({cause}). Guárdelo de nuevo.',
  'A quote opens in this row and is never closed. The file may be cut short.':
    'En esta fila se abren unas comillas que nunca se cierran. Puede que el archivo esté incompleto.',
  'This row is over 4 MB long. A quote may not be closed.':
    'Esta fila supera los 4 MB. Puede que haya comillas sin cerrar.',
  'A cell of this row has text after its closing quote. Inside quotes, write a quote as "".':
    'Una celda de esta fila tiene texto tras las comillas de cierre. Dentro de comillas, escriba las comillas como "".',
  'The file is not UTF-8, and was read as Windows-1252. If its accents are wrong, set the option encoding.':
    'El archivo no es UTF-8 y se ha leído como Windows-1252. Si los acentos están mal, defina la opción encoding.',
  'The file is cut short: it ends in the middle of a character.':
    'El archivo está incompleto: termina en mitad de un carácter.',
  'Line {line} of the file is not text in {encoding}. Set the option encoding to another.':
    'La línea {line} del archivo no es texto en {encoding}. Dé otro valor a la opción encoding.',
  'Line {line} of the file is not UTF-8, as the rest is. Mend it, or set the option encoding.':
    'La línea {line} del archivo no es UTF-8, a diferencia del resto. Corríjala o defina la opción encoding.',
  'The file is an old Excel file, or one with a password.': 'El archivo es de un Excel antiguo o tiene contraseña.',
  'The file is a PDF.': 'El archivo es un PDF.',
  'The file is a picture.': 'El archivo es una imagen.',
  'The file is an archive.': 'El archivo está comprimido.',
  'The file is not text.': 'El archivo no es de texto.',
  'The file is XML or a web page.': 'El archivo es XML o una página web.',
  'This row has {name} twice.': 'Esta fila contiene {name} dos veces.',
  'The sheets {names} all have the columns. Set the option sheet to one.':
    'Todas las hojas {names} tienen las columnas. Indique una en la opción sheet.',
  'The workbook has no such sheet. Set the option sheet to one of: {names}.':
    'El libro no tiene esa hoja. Indique una de estas en la opción sheet: {names}.',
  'Save it as CSV or XLSX, or send TSV, JSON or JSON Lines.':
    'Guárdelo como CSV o XLSX, o envíe TSV, JSON o JSON Lines.',
  'The header is in row {row}. What stands above it is not read.':
    'El encabezado está en la fila {row}. No se lee lo que hay encima.',
  'A column that has no header is not read.': 'Una columna sin encabezado no se lee.',
  'This cell is merged with the one below. Unmerge them, and give each row its value.':
    'Esta celda está combinada con la de abajo. Sepárelas y dé a cada fila su valor.',
  'A row that repeats the header is not read.': 'Una fila que repite el encabezado no se lee.',
  'The file has two columns for {name}. Remove one.': 'El archivo tiene dos columnas para {name}. Quite una.',
  'It may be cut short.': 'Puede que esté incompleta.',
  'A cell that holds the separator must be in quotes.': 'Una celda que contiene el separador debe ir entre comillas.',
  'This row has {count} cell, and the header {headers}.': {
    one: 'Esta fila tiene {count} celda, y el encabezado {headers}.',
    other: 'Esta fila tiene {count} celdas, y el encabezado {headers}.',
  },
  'The file lacks the column {names}. It has: {found}.': {
    one: 'Al archivo le falta la columna {names}. Contiene: {found}.',
    other: 'Al archivo le faltan las columnas {names}. Contiene: {found}.',
  },
  'The file has no header. It must be CSV, TSV, XLSX, JSON or JSON Lines, and name the columns: {names}.':
    'El archivo no tiene encabezado. Debe ser CSV, TSV, XLSX, JSON o JSON Lines y nombrar las columnas: {names}.',
  'The file has more text after its JSON array.': 'El archivo tiene más texto después de su lista JSON.',
  'Each row of a JSON file must be an object.': 'Cada fila de un archivo JSON debe ser un objeto.',
  'This row is nested too deeply.': 'Esta fila tiene demasiados niveles de anidación.',
  'This row is over 4 MB long.': 'Esta fila supera los 4 MB.',
  'The JSON is not closed. The file may be cut short.':
    'El JSON no está cerrado. Puede que el archivo esté incompleto.',
  'This row is not JSON: {cause}': 'Esta fila no es JSON: {cause}',
  'The option encoding must be the name of one, such as windows-1250.':
    'La opción encoding debe nombrar una codificación, como windows-1250.',
  'The option dateOrder must be dmy, mdy or ymd.': 'La opción dateOrder debe ser dmy, mdy o ymd.',
  'The option decimalMark must be "." or ",".': 'La opción decimalMark debe ser "." o ",".',
  'The option firstYear must be a year, such as 1950.': 'La opción firstYear debe ser un año, como 1950.',
  'The option sheet must be the name of a sheet.': 'La opción sheet debe ser el nombre de una hoja.',
  'A file can have at most {max} rows. Split it.': 'Un archivo puede tener como máximo {max} filas. Divídalo.',
  'The file is an OpenDocument file, not an XLSX workbook. Save it as XLSX or CSV.':
    'El archivo es de OpenDocument, no un libro XLSX. Guárdelo como XLSX o CSV.',
  'The file is an archive or a document, not an XLSX workbook. Save it as XLSX or CSV.':
    'El archivo es un comprimido o un documento, no un libro XLSX. Guárdelo como XLSX o CSV.',
  'a formula with no result': 'una fórmula sin resultado',
  'a text that the workbook has lost': 'un texto que el libro ha perdido',
  'the error {code}': 'el error {code}',

  // Status phrases
  'Bad Request': 'Solicitud incorrecta',
  Unauthorized: 'No autenticado',
  Forbidden: 'Acceso denegado',
  'Not Found': 'No encontrado',
  'Method Not Allowed': 'Método no permitido',
  'Not Acceptable': 'No aceptable',
  Conflict: 'Conflicto',
  Gone: 'Ya no existe',
  'Precondition Failed': 'Condición previa no cumplida',
  'Payload Too Large': 'Contenido demasiado grande',
  'Unsupported Media Type': 'Tipo de contenido no admitido',
  'Unprocessable Entity': 'Contenido no procesable',
  'Too Many Requests': 'Demasiadas solicitudes',

  // The default messages of class-validator
  '$property should not be null or undefined': 'hay que indicar $property',
  '$property should not be empty': '$property no puede estar vacío',
  '$property must be equal to $constraint1': '$property debe ser igual a $constraint1',
  '$property must be one of the following values: $constraint1':
    '$property debe ser uno de estos valores: $constraint1',
  '$property should not be one of the following values: $constraint1':
    '$property no puede ser ninguno de estos valores: $constraint1',
  '$property must be one of the following values: $constraint2':
    '$property debe ser uno de estos valores: $constraint2',
  '$property must be a string': '$property debe ser un texto',
  '$property must be an integer number': '$property debe ser un número entero',
  '$property must be a number conforming to the specified constraints':
    '$property debe ser un número que cumpla las restricciones',
  '$property must be a boolean value': '$property debe ser un valor booleano',
  '$property must be a Date instance': '$property debe ser una fecha',
  '$property must be an array': '$property debe ser una lista',
  '$property must not be less than $constraint1': '$property no puede ser menor que $constraint1',
  '$property must not be greater than $constraint1': '$property no puede ser mayor que $constraint1',
  '$property must be a positive number': '$property debe ser un número positivo',
  '$property must be a negative number': '$property debe ser un número negativo',
  '$property is not a valid decimal number.': '$property no es un número decimal válido.',
  '$property must be a valid ISO 8601 date string': '$property debe ser una fecha ISO 8601 válida',
  'minimal allowed date for $property is $constraint1': 'la primera fecha permitida para $property es $constraint1',
  'maximal allowed date for $property is $constraint1': 'la última fecha permitida para $property es $constraint1',
  '$property must be longer than or equal to $constraint1 characters':
    '$property debe tener al menos $constraint1 caracteres',
  '$property must be shorter than or equal to $constraint1 characters':
    '$property debe tener como máximo $constraint1 caracteres',
  '$property must be shorter than or equal to $constraint2 characters':
    '$property debe tener como máximo $constraint2 caracteres',
  '$property must be longer than or equal to $constraint1 and shorter than or equal to $constraint2 characters':
    '$property debe tener entre $constraint1 y $constraint2 caracteres',
  '$property must match $constraint1 regular expression':
    '$property debe coincidir con la expresión regular $constraint1',
  '$property must be an email': '$property debe ser una dirección de correo electrónico',
  '$property must be a URL address': '$property debe ser una URL',
  '$property must be a UUID': '$property debe ser un UUID',
  '$property must be a valid phone number': '$property debe ser un número de teléfono válido',
  '$property must contain only letters (a-zA-Z)': '$property solo puede contener letras (a-zA-Z)',
  '$property must contain only letters and numbers': '$property solo puede contener letras y cifras',
  '$property is not strong enough': '$property no tiene suficiente seguridad',
  '$property must contain at least $constraint1 elements': '$property debe contener al menos $constraint1 elementos',
  '$property must contain no more than $constraint1 elements':
    '$property debe contener como máximo $constraint1 elementos',
  "All $property's elements must be unique": 'Todos los elementos de $property deben ser distintos',
  'Give one of: $constraint1.': 'Indique uno de estos valores: $constraint1.',

  // The admin, the built-in pages and autocomplete
  'All dates': 'Todas las fechas',
  All: 'Todos',
  '{name} from': '{name} desde',
  '{name} up to': '{name} hasta',
  '{name} above': '{name} mayor que',
  '{name} below': '{name} menor que',
  '{name} is empty': '{name} sin valor',
  '{name} contains': '{name} contiene',
  '{name} starts with': '{name} empieza por',
  'Delete {name}?': '¿Eliminar {name}?',
  'This cannot be undone.': 'Esta acción no se puede deshacer.',
  'This applies to {count} row.': { one: 'Esto afecta a {count} fila.', other: 'Esto afecta a {count} filas.' },
  'This cannot be deleted, because these rows refer to it:':
    'No se puede eliminar, porque estas filas hacen referencia a ello:',
  'This would also delete rows that you may not delete: {names}.':
    'También se eliminarían filas que no tiene permiso para eliminar: {names}.',
  'Back to the list': 'Volver a la lista',
  'These rows refer to it:': 'Estas filas hacen referencia a ello:',
  'These rows will be deleted too:': 'Estas filas también se eliminarán:',
  'These rows will lose their link:': 'Estas filas perderán su vínculo:',
  'Yes, delete': 'Sí, eliminar',
  Confirm: 'Confirmar',
  Cancel: 'Cancelar',
  'At least {count} row': { one: 'Al menos {count} fila', other: 'Al menos {count} filas' },
  'More than {count} row': { one: 'Más de {count} fila', other: 'Más de {count} filas' },
  '{count} row': { one: '{count} fila', other: '{count} filas' },
  'and {count} other': { one: 'y {count} más', other: 'y {count} más' },
  'Add {name}': 'Añadir {name}',
  'Change {name}': 'Modificar {name}',
  '{name} list': 'Lista: {name}',
  'There is nothing here that you may see.': 'Aquí no hay nada que tenga permiso para ver.',
  Home: 'Inicio',
  Models: 'Modelos',
  Administration: 'Administración',
  'Skip to content': 'Ir al contenido',
  'View site': 'Ver el sitio',
  'View on site': 'Ver en el sitio',
  'Sign out': 'Cerrar sesión',
  Breadcrumbs: 'Ruta de navegación',
  'No rows match.': 'Ninguna fila coincide.',
  'There are no rows yet.': 'Todavía no hay filas.',
  'The list is empty.': 'La lista está vacía.',
  Save: 'Guardar',
  'Save and continue': 'Guardar y continuar',
  'Save and add another': 'Guardar y añadir otro',
  Submit: 'Enviar',
  Export: 'Exportar',
  Search: 'Buscar',
  Apply: 'Aplicar',
  Clear: 'Limpiar',
  Dates: 'Fechas',
  'Choose an action': 'Elija una acción',
  Go: 'Continuar',
  'All that match, on every page': 'Todos los resultados, en todas las páginas',
  'Select {name}': 'Seleccionar {name}',
  Selected: 'Selección',
  'Select all on this page': 'Seleccionar todo en esta página',
  'Select at least one row.': 'Seleccione al menos una fila.',
  Change: 'Modificar',
  'Add a row': 'Añadir una fila',
  '{count} row was deleted.': { one: 'Se ha eliminado {count} fila.', other: 'Se han eliminado {count} filas.' },
  '{count} row was changed.': { one: 'Se ha modificado {count} fila.', other: 'Se han modificado {count} filas.' },
  '“{name}” was applied to {count} row.': {
    one: 'Se ha aplicado «{name}» a {count} fila.',
    other: 'Se ha aplicado «{name}» a {count} filas.',
  },
  '“{name}” was added.': 'Se ha añadido «{name}».',
  '“{name}” was saved.': 'Se ha guardado «{name}».',
  '“{name}” was deleted.': 'Se ha eliminado «{name}».',
  'You may not change this value.': 'No tiene permiso para modificar este valor.',
  'The number of rows has changed since you opened this page. Check it, and confirm again.':
    'El número de filas ha cambiado desde que abrió esta página. Compruébelo y confirme de nuevo.',
  Previous: 'Anterior',
  Next: 'Siguiente',
  Pages: 'Páginas',
  '{count} byte': { one: '{count} byte', other: '{count} bytes' },
  Yes: 'Sí',
  No: 'No',
  Item: 'Elemento',
  'Choose {names} again. A file is not kept when the form comes back.':
    'Vuelva a elegir {names}. Un archivo no se conserva cuando el formulario se muestra de nuevo.',
  'Type this again. A password is not kept when the form comes back.':
    'Vuelva a escribirla. Una contraseña no se conserva cuando el formulario se muestra de nuevo.',
  'Remove it': 'Quitarlo',
  'Now:': 'Actualmente:',
  'Choose among the matches for “{term}”, or search again.':
    'Elija entre los resultados de «{term}» o busque de nuevo.',
  'Search, then press Enter': 'Busque y pulse Intro',
  'Search for {name}': 'Buscar: {name}',
  'Type to search': 'Escriba para buscar',
  'No matches': 'Sin resultados',
  'Type to find more': 'Escriba para encontrar más',
  'The search has failed.': 'La búsqueda ha fallado.',

  // The browsable API
  'The formats are: {formats}.': 'Los formatos son: {formats}.',
  'The types on offer are: {types}.': 'Los tipos disponibles son: {types}.',
  Forms: 'Formularios',
  'A browser needs JavaScript to send PUT, PATCH, DELETE or raw JSON, so those forms are hidden.':
    'Un navegador necesita JavaScript para enviar PUT, PATCH, DELETE o JSON sin procesar, por lo que esos formularios están ocultos.',
  'Back to {path}': 'Volver a {path}',
  Response: 'Respuesta',
  'The reply has no body.': 'La respuesta no tiene cuerpo.',
  required: 'obligatorio',
  'write-only': 'solo escritura',
  'not shown': 'no se muestra',
  filter: 'filtro',
  'This sends the request at once, without asking again.':
    'La solicitud se envía de inmediato, sin pedir confirmación.',
  'Raw JSON': 'JSON sin procesar',
  'JSON body': 'Cuerpo JSON',
  'Send {method}': 'Enviar {method}',
  'Nothing has changed.': 'No ha cambiado nada.',
  'The server answered with a redirect.': 'El servidor ha respondido con una redirección.',
  'The server did not answer.': 'El servidor no ha respondido.',
  'Only the first line is shown.': {
    one: 'Solo se muestra la primera línea.',
    other: 'Solo se muestran las primeras {count} líneas.',
  },
};
