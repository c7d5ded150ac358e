// German. A language model translated these messages, and no native speaker has reviewed them.
import type { Catalog } from './catalog';

export const de: Catalog = {
  // Requests, authentication and bodies
  'The token is not valid.': 'Das Token ist ungültig.',
  'The credentials are not name:password in Base64.': 'Die Zugangsdaten sind nicht Name:Passwort in Base64.',
  'The name or the password is wrong.': 'Der Name oder das Passwort ist falsch.',
  'The Authorization header must be "{scheme}" and one word.':
    'Der Authorization-Header muss aus „{scheme}“ und einem Wort bestehen.',
  'This field is required.': 'Dieses Feld muss ausgefüllt werden.',
  'You do not have permission to do this.': 'Dazu fehlt Ihnen die Berechtigung.',
  'You must sign in to do this.': 'Dazu müssen Sie sich anmelden.',
  'The credentials are not valid.': 'Die Zugangsdaten sind ungültig.',
  'Too many requests. Try again in {count} seconds.': {
    one: 'Zu viele Anfragen. Versuchen Sie es in {count} Sekunde erneut.',
    other: 'Zu viele Anfragen. Versuchen Sie es in {count} Sekunden erneut.',
  },
  'A request can have at most {count} parameters.': 'Eine Anfrage darf höchstens {count} Parameter haben.',
  'This request came from another site.': 'Diese Anfrage kam von einer anderen Website.',
  'The charset "{charset}" is not known.': 'Der Zeichensatz „{charset}“ ist unbekannt.',
  'The body is not text in {charset}.': 'Der Inhalt der Anfrage ist kein Text in {charset}.',
  'The body is not a multipart form: {cause}': 'Der Inhalt der Anfrage ist kein Multipart-Formular: {cause}',
  'A request can have at most {count} files.': {
    one: 'Eine Anfrage darf höchstens {count} Datei enthalten.',
    other: 'Eine Anfrage darf höchstens {count} Dateien enthalten.',
  },
  'A part of the form has a charset that cannot be read in a part. Send UTF-8.':
    'Ein Teil des Formulars hat einen Zeichensatz, der dort nicht gelesen werden kann. Senden Sie UTF-8.',
  'The body is not JSON: {cause}': 'Der Inhalt der Anfrage ist kein JSON: {cause}',
  'The encoding "{encoding}" cannot be read.': 'Die Kodierung „{encoding}“ kann nicht gelesen werden.',
  'The body could not be read to its end.': 'Der Inhalt der Anfrage konnte nicht bis zum Ende gelesen werden.',
  'A body can have at most {count} bytes.': 'Der Inhalt einer Anfrage darf höchstens {count} Byte groß sein.',
  'A file can have at most {count} bytes.': 'Eine Datei darf höchstens {count} Byte groß sein.',
  'The text of a form can have at most {count} bytes.':
    'Der Text eines Formulars darf höchstens {count} Byte groß sein.',
  'A body of the type "{type}" cannot be read. Send one of: {types}.':
    'Inhalt vom Typ „{type}“ kann nicht gelesen werden. Senden Sie einen dieser Typen: {types}.',
  'Data can be nested at most {count} deep.': {
    one: 'Daten dürfen höchstens {count} Ebene tief verschachtelt sein.',
    other: 'Daten dürfen höchstens {count} Ebenen tief verschachtelt sein.',
  },
  'Give valid JSON.': 'Geben Sie gültiges JSON an.',
  'A redirect cannot lead to a script.': 'Eine Weiterleitung darf nicht zu einem Skript führen.',

  // Fields
  'each value in {message}': 'Für jeden Wert gilt: {message}',
  'This value is not valid.': 'Dieser Wert ist ungültig.',
  'Send this field whole or in parts, not both.': 'Senden Sie dieses Feld entweder als Ganzes oder in Teilen.',
  'Send this field as JSON text.': 'Senden Sie dieses Feld als JSON-Text.',
  'Send JSON here, not a file.': 'Senden Sie hier JSON und keine Datei.',
  'The name of a field can have at most {count} parts.': 'Der Name eines Feldes darf höchstens {count} Teile haben.',
  'Number the items of this list, as in [0] and [1].':
    'Nummerieren Sie die Einträge dieser Liste, etwa mit [0] und [1].',
  'Give at most {count} items in all lists together.': {
    one: 'Geben Sie in allen Listen zusammen höchstens {count} Eintrag an.',
    other: 'Geben Sie in allen Listen zusammen höchstens {count} Einträge an.',
  },
  'This field may not be null.': 'Der Wert null ist in diesem Feld nicht erlaubt.',
  'Give a list.': 'Geben Sie eine Liste an.',
  'Give at most {count} items.': {
    one: 'Geben Sie höchstens {count} Eintrag an.',
    other: 'Geben Sie höchstens {count} Einträge an.',
  },
  'Give at least {count} items.': {
    one: 'Geben Sie mindestens {count} Eintrag an.',
    other: 'Geben Sie mindestens {count} Einträge an.',
  },
  'The remaining items were not checked.': 'Die übrigen Einträge wurden nicht geprüft.',
  'Give an object of fields.': 'Geben Sie ein Objekt mit Feldern an.',
  'Give a string, with no NUL or broken character in it.':
    'Geben Sie einen Text ohne NUL und ohne fehlerhafte Zeichen an.',
  'Give a whole number.': 'Geben Sie eine ganze Zahl an.',
  'Give a number, such as 1500 or 1.5.': 'Geben Sie eine Zahl an, etwa 1500 oder 1.5.',
  'Give a number with a point for its decimals and no other marks, such as 1500 or 1.50.':
    'Geben Sie eine Zahl mit Dezimalpunkt und ohne weitere Zeichen an, etwa 1500 oder 1.50.',
  'Give true or false.': 'Geben Sie true oder false an.',
  'Give a date that exists, as YYYY-MM-DD.': 'Geben Sie ein gültiges Datum im Format JJJJ-MM-TT an.',
  'Give a time as hh:mm or hh:mm:ss.': 'Geben Sie eine Uhrzeit im Format hh:mm oder hh:mm:ss an.',
  'Give a date and time, such as 2024-05-01T12:30:00Z.': 'Geben Sie Datum und Uhrzeit an, etwa 2024-05-01T12:30:00Z.',
  'Give a UUID.': 'Geben Sie eine UUID an.',
  'Give Base64.': 'Geben Sie den Wert in Base64 an.',
  'Give JSON with no NUL, broken character or endless number.':
    'Geben Sie JSON ohne NUL, fehlerhafte Zeichen und unendliche Zahlen an.',
  'Give one of: {choices}.': 'Geben Sie einen dieser Werte an: {choices}.',
  'This field may not be blank.': 'Dieses Feld darf nicht leer bleiben.',
  'Use at least {count} characters.': 'Verwenden Sie mindestens {count} Zeichen.',
  'Give an email address.': 'Geben Sie eine E-Mail-Adresse an.',
  'Give a URL that starts with https://.': 'Geben Sie eine URL an, die mit https:// beginnt.',
  'This is not in the right form.': 'Das hat nicht das richtige Format.',
  'Give at least {min}.': 'Geben Sie mindestens {min} an.',
  'Give at most {max}.': 'Geben Sie höchstens {max} an.',
  'Send a number with this many digits as a string.': 'Senden Sie eine Zahl mit so vielen Stellen als Zeichenkette.',
  'This number is too large.': 'Diese Zahl ist zu groß.',
  'Use at most {count} decimal places.': {
    one: 'Verwenden Sie höchstens {count} Nachkommastelle.',
    other: 'Verwenden Sie höchstens {count} Nachkommastellen.',
  },
  'The clocks of {timeZone} show this time twice. Give another, or add an offset such as +01:00.':
    'In {timeZone} gibt es diese Uhrzeit zweimal. Geben Sie eine andere an, oder ergänzen Sie einen Versatz wie +01:00.',
  'The clocks of {timeZone} skip this time. Give another, or add an offset such as +01:00.':
    'In {timeZone} wird diese Uhrzeit übersprungen. Geben Sie eine andere an, oder ergänzen Sie einen Versatz wie +01:00.',
  'Give the {fields} of a row, as a list.': 'Geben Sie {fields} eines Datensatzes als Liste an.',
  'Give the {fields} of a row.': 'Geben Sie den Wert von {fields} eines Datensatzes an.',
  'More than one row has this value.': 'Mehrere Datensätze haben diesen Wert.',
  'Send a file, in a form with enctype="multipart/form-data".':
    'Senden Sie eine Datei, in einem Formular mit enctype="multipart/form-data".',
  'The file is empty.': 'Die Datei ist leer.',
  'Choose a file of one of these kinds: {kinds}.': 'Wählen Sie eine Datei eines dieser Typen: {kinds}.',
  'Choose a file of at most {size}.': 'Wählen Sie eine Datei von höchstens {size}.',
  '{size} GB': '{size} GB',
  '{size} MB': '{size} MB',
  '{size} KB': '{size} KB',
  '{size} bytes': '{size} Byte',

  // Archives
  'That day has not come yet.': 'Dieser Tag liegt in der Zukunft.',
  'No year is given.': 'Es ist kein Jahr angegeben.',
  'No month is given.': 'Es ist kein Monat angegeben.',
  'No week is given.': 'Es ist keine Woche angegeben.',
  'No day is given.': 'Es ist kein Tag angegeben.',
  'There is nothing in this period.': 'In diesem Zeitraum gibt es nichts.',
  'There is no such date.': 'Dieses Datum gibt es nicht.',

  // Forms and formsets
  'Someone else has changed this since you opened it.': 'Jemand anderes hat dies geändert, seit Sie es geöffnet haben.',
  'What you typed is kept below. Save again to replace their changes.':
    'Ihre Eingaben stehen weiterhin unten. Speichern Sie erneut, um die anderen Änderungen zu ersetzen.',
  '{label} has changed.': '{label} wurde geändert.',
  'The rows under “{label}” have changed.': 'Die Zeilen unter „{label}“ wurden geändert.',
  '{label} is now on.': '{label} ist jetzt aktiviert.',
  '{label} is now off.': '{label} ist jetzt deaktiviert.',
  '{label} is now empty.': '{label} ist jetzt leer.',
  '{label} is now “{value}”.': '{label} ist jetzt „{value}“.',
  'Give a plain value, not an object or a file.': 'Geben Sie einen einfachen Wert an, kein Objekt und keine Datei.',
  'Choose one file.': 'Wählen Sie nur eine Datei.',
  'Give one value.': 'Geben Sie nur einen Wert an.',
  'Choose a new file or remove this one, not both.': 'Wählen Sie entweder eine neue Datei, oder entfernen Sie diese.',
  '(unchanged)': '(unverändert)',
  'This number can be read in two ways. Type it with digits only.':
    'Diese Zahl ist mehrdeutig. Geben Sie nur Ziffern ein.',
  'This number can be read in two ways. Type {whole} or {fraction}.':
    'Diese Zahl ist mehrdeutig. Geben Sie {whole} oder {fraction} ein.',
  'This date can be read in two ways. Type it as YYYY-MM-DD.':
    'Dieses Datum ist mehrdeutig. Geben Sie es als JJJJ-MM-TT ein.',
  Delete: 'Löschen',
  "The ids of the rows are missing, so they would be added a second time. Send each row's `hiddenHtml`.":
    'Die IDs der Zeilen fehlen, sie würden also ein zweites Mal angelegt. Senden Sie das `hiddenHtml` jeder Zeile.',
  'Give at least {count} row.': {
    one: 'Geben Sie mindestens {count} Zeile an.',
    other: 'Geben Sie mindestens {count} Zeilen an.',
  },
  'Give at most {count} row.': {
    one: 'Geben Sie höchstens {count} Zeile an.',
    other: 'Geben Sie höchstens {count} Zeilen an.',
  },
  'Send each value under a name of its own, as in "{prefix}-0-title".':
    'Senden Sie jeden Wert unter einem eigenen Namen, etwa „{prefix}-0-title“.',
  'A formset can have at most {count} row.': {
    one: 'Ein Formular darf höchstens {count} Zeile haben.',
    other: 'Ein Formular darf höchstens {count} Zeilen haben.',
  },
  'Someone else has deleted or moved this row. Save again to add it as a new row.':
    'Jemand anderes hat diese Zeile gelöscht oder verschoben. Speichern Sie erneut, um sie als neue Zeile anzulegen.',
  'Only the first {count} row are shown.': {
    one: 'Es wird nur die erste Zeile angezeigt.',
    other: 'Es werden nur die ersten {count} Zeilen angezeigt.',
  },
  'Row {number}': 'Zeile {number}',
  'New row': 'Neue Zeile',
  '{label}, row {number}': '{label}, Zeile {number}',

  // Rows and their columns
  'Use at most {count} characters.': 'Verwenden Sie höchstens {count} Zeichen.',
  'Use at most {count} bytes of text.': 'Verwenden Sie höchstens {count} Byte Text.',
  'Give a number from {min} to {max}.': 'Geben Sie eine Zahl von {min} bis {max} an.',
  'Use at most {count} digits before the decimal point.': {
    one: 'Verwenden Sie höchstens {count} Stelle vor dem Komma.',
    other: 'Verwenden Sie höchstens {count} Stellen vor dem Komma.',
  },
  'There is no such row.': 'Diesen Datensatz gibt es nicht.',
  row: 'Zeile',
  'Another {model} already has this {fields}.':
    'Ein anderer Datensatz ({model}) hat bei {fields} bereits dieselbe Angabe.',
  'Another {model} already has these values.': 'Ein anderer Datensatz ({model}) hat bereits diese Werte.',
  'The column cannot hold this value.': 'Die Spalte kann diesen Wert nicht aufnehmen.',
  'Give a valid {type} value.': 'Geben Sie einen gültigen Wert vom Typ {type} an.',
  'This relation cannot be empty.': 'Diese Verknüpfung darf nicht leer sein.',
  'This {model} was moved or deleted meanwhile. Nothing was stored.':
    'Dieser Datensatz ({model}) wurde inzwischen verschoben oder gelöscht. Es wurde nichts gespeichert.',
  'You may not give a row these values.': 'Sie dürfen einem Datensatz diese Werte nicht geben.',
  'You may not change this row.': 'Sie dürfen diesen Datensatz nicht ändern.',
  'You may not delete this row.': 'Sie dürfen diesen Datensatz nicht löschen.',
  'The key of a row cannot be changed.': 'Der Schlüssel eines Datensatzes kann nicht geändert werden.',
  'The text to find in "{field}" can have at most {count} characters.':
    'Der Suchtext für „{field}“ darf höchstens {count} Zeichen haben.',
  '{first} and {second}': '{first} und {second}',

  // APIs, pages of lists and filters
  'The versions are: {versions}.': 'Es gibt diese Versionen: {versions}.',
  'The cursor is not valid.': 'Der Cursor ist ungültig.',
  'There is no such page.': 'Diese Seite gibt es nicht.',
  'Nest at most {count} levels.': {
    one: 'Verschachteln Sie höchstens {count} Ebene.',
    other: 'Verschachteln Sie höchstens {count} Ebenen.',
  },
  'This row is in the list twice.': 'Dieser Datensatz steht zweimal in der Liste.',
  'There is no such row here.': 'Diesen Datensatz gibt es hier nicht.',
  'This row can be chosen here, but not changed.': 'Dieser Datensatz kann hier gewählt, aber nicht geändert werden.',
  'Give a URL such as {url}': 'Geben Sie eine URL wie {url} an.',
  'Choose among: {choices}.': 'Wählen Sie aus: {choices}.',
  'Give the key of a row.': 'Geben Sie den Schlüssel eines Datensatzes an.',
  'A precondition applies to one row, not to a list.':
    'Eine Vorbedingung gilt für einen Datensatz, nicht für eine Liste.',
  'A page is a whole number, or "last".': 'Eine Seite ist eine ganze Zahl oder „last“.',
  'The row must belong to the parent that the URL names.':
    'Der Datensatz muss zu dem übergeordneten Datensatz gehören, den die URL nennt.',
  'The row has changed since it was read.': 'Der Datensatz wurde geändert, seit er gelesen wurde.',
  'You may not change these rows.': 'Sie dürfen diese Datensätze nicht ändern.',
  'Give a year from 1 to 9998.': 'Geben Sie ein Jahr von 1 bis 9998 an.',
  'Give two values, with a comma between them.': 'Geben Sie zwei Werte an, durch ein Komma getrennt.',
  'A search cannot hold a NUL.': 'Eine Suche darf kein NUL enthalten.',
  'Search for at most {count} words.': 'Suchen Sie nach höchstens {count} Wörtern.',

  // Refusals by the database
  'The database does not accept this value.': 'Die Datenbank akzeptiert diesen Wert nicht.',
  'These values conflict with those of another {model}.':
    'Diese Werte stehen im Konflikt mit denen eines anderen Datensatzes ({model}).',
  'This {model} cannot be deleted, because other rows refer to it.':
    'Dieser Datensatz ({model}) kann nicht gelöscht werden, weil andere auf ihn verweisen.',
  'A row that this one refers to does not exist.': 'Ein Datensatz, auf den dieser verweist, existiert nicht.',
  'Another request changed the same rows. Nothing was stored: try again.':
    'Eine andere Anfrage hat dieselben Datensätze geändert. Es wurde nichts gespeichert: Versuchen Sie es erneut.',
  'The database does not accept this change.': 'Die Datenbank akzeptiert diese Änderung nicht.',
  'The text to find in "{field}" is too long for SQLite.': 'Der Suchtext für „{field}“ ist zu lang für SQLite.',
  'A row that belongs here cannot be left out.': 'Ein Datensatz, der hierher gehört, darf nicht weggelassen werden.',

  // Exports and imports
  'A file of the format {format} holds at most {count} rows. Filter them, or choose another.':
    'Eine Datei im Format {format} fasst höchstens {count} Zeilen. Filtern Sie die Zeilen, oder wählen Sie ein anderes Format.',
  'Order of dates': 'Reihenfolge im Datum',
  'Day first (dmy)': 'Tag zuerst (dmy)',
  'Month first (mdy)': 'Monat zuerst (mdy)',
  'Decimal mark': 'Dezimaltrennzeichen',
  'Point: 1,234.5': 'Punkt: 1,234.5',
  'Comma: 1.234,5': 'Komma: 1.234,5',
  'The earliest year that two digits can mean': 'Das früheste Jahr, für das zwei Ziffern stehen können',
  'Encoding, such as windows-1250': 'Kodierung, etwa windows-1250',
  '(optional)': '(optional)',
  'CSV, TSV, XLSX, JSON or JSON Lines, with the columns {names}.':
    'CSV, TSV, XLSX, JSON oder JSON Lines, mit den Spalten {names}.',
  File: 'Datei',
  Options: 'Optionen',
  Preview: 'Vorschau',
  Import: 'Importieren',
  'These columns are ignored: {names}.': 'Diese Spalten werden ignoriert: {names}.',
  Errors: 'Fehler',
  Row: 'Zeile',
  Column: 'Spalte',
  Cause: 'Ursache',
  Changes: 'Änderungen',
  Action: 'Aktion',
  Key: 'Schlüssel',
  Values: 'Werte',
  Report: 'Bericht',
  'Nothing was stored. Mend the file, and send it again.':
    'Es wurde nichts gespeichert. Korrigieren Sie die Datei, und senden Sie sie erneut.',
  '{count} created': '{count} angelegt',
  '{count} updated': '{count} geändert',
  '{count} unchanged': '{count} unverändert',
  '{count} skipped': '{count} übersprungen',
  'Nothing is stored yet. The import would give: {counts}.':
    'Noch ist nichts gespeichert. Der Import ergäbe: {counts}.',
  'The import is done: {counts}.': 'Der Import ist abgeschlossen: {counts}.',
  '(empty)': '(leer)',
  create: 'anlegen',
  update: 'ändern',
  'To store this, choose the file again and press Import.':
    'Wählen Sie zum Speichern die Datei erneut, und klicken Sie auf Importieren.',
  'Store these changes': 'Diese Änderungen speichern',
  'Tell from the file': 'Aus der Datei erkennen',
  'And {count} more.': 'Und {count} weitere.',
  'Sheet of a workbook, or key of a JSON list': 'Blatt einer Arbeitsmappe oder Schlüssel einer JSON-Liste',
  'Rows to leave out, such as 1-3, 9': 'Auszulassende Zeilen, etwa 1-3, 9',
  'Rows to import even if they look like totals or headings':
    'Zeilen, die importiert werden, auch wenn sie wie Summen oder Überschriften aussehen',
  'Download an empty file with these columns:': 'Eine leere Datei mit diesen Spalten herunterladen:',
  'The file has no column {names}, so every row is new.':
    'Die Datei hat keine Spalte {names}, daher ist jede Zeile neu.',
  'A provisional value is not from the file, and may differ when it is stored.':
    'Ein vorläufiger Wert stammt nicht aus der Datei und kann beim Speichern abweichen.',
  'The file is refused': 'Die Datei wurde abgelehnt',
  'The stored rows have changed since the preview, so nothing was stored. Check this new preview.':
    'Die gespeicherten Zeilen haben sich seit der Vorschau geändert, daher wurde nichts gespeichert. Prüfen Sie diese neue Vorschau.',
  'This file has been imported already. It was not imported again.':
    'Diese Datei wurde bereits importiert. Sie wurde nicht noch einmal importiert.',
  Result: 'Ergebnis',
  'Download the first {count} refused rows': 'Die ersten {count} abgelehnten Zeilen herunterladen',
  'Download the refused rows': 'Die abgelehnten Zeilen herunterladen',
  'The other rows were not stored either, and must be sent again too.':
    'Auch die übrigen Zeilen wurden nicht gespeichert und müssen erneut gesendet werden.',
  '(provisional)': '(vorläufig)',
  'Row {rows} is skipped.': { one: 'Zeile {rows} wird übersprungen.', other: 'Die Zeilen {rows} werden übersprungen.' },
  'Row {rows} is a total, and is left out. To import it, set the option keepRows.': {
    one: 'Zeile {rows} ist eine Summe und wird ausgelassen. Um sie zu importieren, setzen Sie die Option keepRows.',
    other:
      'Die Zeilen {rows} sind Summen und werden ausgelassen. Um sie zu importieren, setzen Sie die Option keepRows.',
  },
  'Row {rows} is a heading or a note, and is left out. To import it, set the option keepRows.': {
    one: 'Zeile {rows} ist eine Überschrift oder Anmerkung und wird ausgelassen. Um sie zu importieren, setzen Sie die Option keepRows.',
    other:
      'Die Zeilen {rows} sind Überschriften oder Anmerkungen und werden ausgelassen. Um sie zu importieren, setzen Sie die Option keepRows.',
  },
  'Row {rows} looks like a total, but is read as data. To leave it out, set the option skipRows.': {
    one: 'Zeile {rows} sieht wie eine Summe aus, wird aber als Daten gelesen. Um sie auszulassen, setzen Sie die Option skipRows.',
    other:
      'Die Zeilen {rows} sehen wie Summen aus, werden aber als Daten gelesen. Um sie auszulassen, setzen Sie die Option skipRows.',
  },
  'Row {rows} has only one value, and is read as data. To leave it out, set the option skipRows.': {
    one: 'Zeile {rows} hat nur einen Wert und wird als Daten gelesen. Um sie auszulassen, setzen Sie die Option skipRows.',
    other:
      'Die Zeilen {rows} haben nur einen Wert und werden als Daten gelesen. Um sie auszulassen, setzen Sie die Option skipRows.',
  },
  'Row {rows} is hidden, and is read too. To leave it out, set the option skipRows.': {
    one: 'Zeile {rows} ist ausgeblendet und wird ebenfalls gelesen. Um sie auszulassen, setzen Sie die Option skipRows.',
    other:
      'Die Zeilen {rows} sind ausgeblendet und werden ebenfalls gelesen. Um sie auszulassen, setzen Sie die Option skipRows.',
  },
  'This row may be a total.': 'Diese Zeile könnte eine Summe sein.',
  'This row may be a heading or a note.': 'Diese Zeile könnte eine Überschrift oder Anmerkung sein.',
  'Set the option skipRows to {row} to leave it out, or keepRows to {row} to import it.':
    'Setzen Sie die Option skipRows auf {row}, um sie auszulassen, oder keepRows auf {row}, um sie zu importieren.',
  'In the column {column}, numbers are rounded as the file shows them.':
    'In der Spalte {column} werden Zahlen so gerundet, wie die Datei sie anzeigt.',
  'This column has amounts in {first} and in {second}. Use one currency.':
    'Diese Spalte enthält Beträge in {first} und in {second}. Verwenden Sie eine Währung.',
  'Give a whole number, with no percent sign.': 'Geben Sie eine ganze Zahl ohne Prozentzeichen an.',
  'In the column {column}, the currency {currency} is left out.':
    'In der Spalte {column} wird die Währung {currency} weggelassen.',
  'In the column {column}, a dash is read as 0.': 'In der Spalte {column} wird ein Strich als 0 gelesen.',
  'In the column {column}, a number such as {value} is read as negative.':
    'In der Spalte {column} wird eine Zahl wie {value} als negativ gelesen.',
  'In the column {column}, a percentage is read as a fraction: 15% is 0.15.':
    'In der Spalte {column} wird ein Prozentwert als Bruchteil gelesen: 15 % ist 0,15.',
  'The encoding of the file cannot be told. Save it as UTF-8, or set the option encoding to the one that reads line {line} rightly: {readings}.':
    'Die Kodierung der Datei ist nicht erkennbar. Speichern Sie sie als UTF-8, oder setzen Sie die Option encoding auf die Kodierung, die Zeile {line} richtig liest: {readings}.',
  'This row is a second header, after that in row {row}. Keep one table in a file, or set the option skipRows to {rows}.':
    'Diese Zeile ist eine zweite Kopfzeile nach der in Zeile {row}. Lassen Sie nur eine Tabelle in der Datei, oder setzen Sie die Option skipRows auf {rows}.',
  'Rows {first} and {last} are read as one header.': 'Die Zeilen {first} und {last} werden als eine Kopfzeile gelesen.',
  'The rows are read from the key {name}.': 'Die Zeilen werden aus dem Schlüssel {name} gelesen.',
  'The rows could be in more than one place. Set the option sheet to their key: {names}.':
    'Die Zeilen könnten an mehreren Stellen stehen. Setzen Sie die Option sheet auf ihren Schlüssel: {names}.',
  'The option skipRows must list rows, such as 1-3, 9.': 'Die Option skipRows muss Zeilen nennen, etwa 1-3, 9.',
  'The option keepRows must list rows, such as 1-3, 9, or be all.':
    'Die Option keepRows muss Zeilen nennen, etwa 1-3, 9, oder all sein.',
  'The sheet has too many merged cells.': 'Das Blatt hat zu viele verbundene Zellen.',
  'The workbook has too many number formats.': 'Die Arbeitsmappe hat zu viele Zahlenformate.',
  'Year first (ymd)': 'Jahr zuerst (ymd)',
  'The options skipRows and keepRows were set for another file. Check them, and send the file again.':
    'Die Optionen skipRows und keepRows wurden für eine andere Datei gesetzt. Prüfen Sie sie, und senden Sie die Datei erneut.',
  'Other values in this column are percentages. Add a percent sign.':
    'Andere Werte dieser Spalte sind Prozentwerte. Ergänzen Sie ein Prozentzeichen.',
  'In the column {column}, {value} is read as {number}. If that is wrong, set the option decimalMark.':
    'In der Spalte {column} wird {value} als {number} gelesen. Wenn das falsch ist, setzen Sie die Option decimalMark.',
  'The file is read as one row. To read a list in it, set the option sheet to its key: {names}.':
    'Die Datei wird als eine Zeile gelesen. Um eine Liste darin zu lesen, setzen Sie die Option sheet auf deren Schlüssel: {names}.',
  'The file has no rows.': 'Die Datei hat keine Zeilen.',
  'No {model} has the {fields} {value}.': 'Kein Datensatz ({model}) hat bei {fields} den Wert {value}.',
  'More than one {model} has the {fields} {value}.':
    'Mehrere Datensätze ({model}) haben bei {fields} den Wert {value}.',
  'No row has this key. Leave it empty for a new row.':
    'Kein Datensatz hat diesen Schlüssel. Lassen Sie ihn für einen neuen Datensatz leer.',
  'Row {row} has the same key.': 'Zeile {row} hat denselben Schlüssel.',
  'More than one stored row has this key.': 'Mehrere gespeicherte Datensätze haben diesen Schlüssel.',
  'No file was sent. Send one, as the field "file" of a multipart form.':
    'Es wurde keine Datei gesendet. Senden Sie eine im Feld „file“ eines Multipart-Formulars.',
  'The previewed file is damaged. Choose it again.': 'Die Datei der Vorschau ist beschädigt. Wählen Sie sie erneut.',
  'A file can have at most {max} bytes. Split it.':
    'Eine Datei darf höchstens {max} Byte groß sein. Teilen Sie sie auf.',
  'The cell holds {content}.': 'Die Zelle enthält {content}.',
  'Give a number, with no unit.': 'Geben Sie eine Zahl ohne Einheit an.',
  '{value} could be {first} or {second}. Set the option decimalMark to "." or ",".':
    '{value} kann {first} oder {second} bedeuten. Setzen Sie die Option decimalMark auf "." oder ",".',
  '{value} does not tell its century. Set the option firstYear: with 1950, years are from 1950 to 2049. If the year is first, also set dateOrder to ymd.':
    '{value} nennt kein Jahrhundert. Setzen Sie die Option firstYear: Mit 1950 liegen die Jahre zwischen 1950 und 2049. Steht das Jahr vorn, setzen Sie außerdem dateOrder auf ymd.',
  'Give the day first.': 'Geben Sie den Tag zuerst an.',
  'Give the month first.': 'Geben Sie den Monat zuerst an.',
  'Give a date without a time.': 'Geben Sie ein Datum ohne Uhrzeit an.',
  'Give the year first.': 'Geben Sie das Jahr zuerst an.',
  'The dates are in two orders, as in {examples}. Set the option dateOrder to dmy or mdy.':
    'Die Datumsangaben haben zwei Reihenfolgen, etwa {examples}. Setzen Sie die Option dateOrder auf dmy oder mdy.',
  'Every date could be day-first or month-first, as {value} can. Set the option dateOrder to dmy or mdy.':
    'Jedes Datum könnte mit dem Tag oder dem Monat beginnen, etwa {value}. Setzen Sie die Option dateOrder auf dmy oder mdy.',
  'A spreadsheet has rounded this number. Format its column as text.':
    'Eine Tabellenkalkulation hat diese Zahl gerundet. Formatieren Sie die Spalte als Text.',
  'This JSON has a number that is too long to be kept exactly. Put it in quotes.':
    'Dieses JSON enthält eine Zahl, die zu lang ist, um genau zu bleiben. Setzen Sie sie in Anführungszeichen.',
  'A workbook can unpack to at most {max} bytes. Save it as CSV, or split it.':
    'Eine Arbeitsmappe darf entpackt höchstens {max} Byte groß sein. Speichern Sie sie als CSV, oder teilen Sie sie auf.',
  'The workbook is damaged or cut short ({cause}). Save it again.':
    'Die Arbeitsmappe ist beschädigt oder unvollständig ({cause}). Speichern Sie sie erneut.',
  'A quote opens in this row and is never closed. The file may be cut short.':
    'In dieser Zeile wird ein Anführungszeichen nie geschlossen. Die Datei ist vielleicht unvollständig.',
  'This row is over 4 MB long. A quote may not be closed.':
    'Diese Zeile ist länger als 4 MB. Vielleicht ist ein Anführungszeichen nicht geschlossen.',
  'A cell of this row has text after its closing quote. Inside quotes, write a quote as "".':
    'In einer Zelle dieser Zeile steht Text nach dem schließenden Anführungszeichen. Schreiben Sie ein Anführungszeichen im Text als "".',
  'The file is not UTF-8, and was read as Windows-1252. If its accents are wrong, set the option encoding.':
    'Die Datei ist kein UTF-8 und wurde als Windows-1252 gelesen. Wenn Umlaute oder Akzente falsch sind, setzen Sie die Option encoding.',
  'The file is cut short: it ends in the middle of a character.':
    'Die Datei ist unvollständig: Sie endet mitten in einem Zeichen.',
  'Line {line} of the file is not text in {encoding}. Set the option encoding to another.':
    'Zeile {line} der Datei ist kein Text in {encoding}. Setzen Sie die Option encoding auf einen anderen Wert.',
  'Line {line} of the file is not UTF-8, as the rest is. Mend it, or set the option encoding.':
    'Zeile {line} der Datei ist anders als der Rest kein UTF-8. Korrigieren Sie sie, oder setzen Sie die Option encoding.',
  'The file is an old Excel file, or one with a password.':
    'Die Datei ist eine alte oder passwortgeschützte Excel-Datei.',
  'The file is a PDF.': 'Die Datei ist ein PDF.',
  'The file is a picture.': 'Die Datei ist ein Bild.',
  'The file is an archive.': 'Die Datei ist ein Archiv.',
  'The file is not text.': 'Die Datei ist kein Text.',
  'The file is XML or a web page.': 'Die Datei ist XML oder eine Webseite.',
  'This row has {name} twice.': 'Diese Zeile enthält {name} zweimal.',
  'The sheets {names} all have the columns. Set the option sheet to one.':
    'Die Blätter {names} haben alle die Spalten. Setzen Sie die Option sheet auf eines davon.',
  'The workbook has no such sheet. Set the option sheet to one of: {names}.':
    'Die Arbeitsmappe hat kein solches Blatt. Setzen Sie die Option sheet auf eines von diesen: {names}.',
  'Save it as CSV or XLSX, or send TSV, JSON or JSON Lines.':
    'Speichern Sie sie als CSV oder XLSX, oder senden Sie TSV, JSON oder JSON Lines.',
  'The header is in row {row}. What stands above it is not read.':
    'Die Kopfzeile steht in Zeile {row}. Was darüber steht, wird nicht gelesen.',
  'A column that has no header is not read.': 'Eine Spalte ohne Überschrift wird nicht gelesen.',
  'This cell is merged with the one below. Unmerge them, and give each row its value.':
    'Diese Zelle ist mit der darunter verbunden. Trennen Sie die Zellen, und geben Sie jeder Zeile ihren Wert.',
  'A row that repeats the header is not read.': 'Eine Zeile, die die Kopfzeile wiederholt, wird nicht gelesen.',
  'The file has two columns for {name}. Remove one.': 'Die Datei hat zwei Spalten für {name}. Entfernen Sie eine.',
  'It may be cut short.': 'Sie ist vielleicht unvollständig.',
  'A cell that holds the separator must be in quotes.':
    'Eine Zelle, die das Trennzeichen enthält, muss in Anführungszeichen stehen.',
  'This row has {count} cell, and the header {headers}.': {
    one: 'Diese Zeile hat {count} Zelle, die Kopfzeile {headers}.',
    other: 'Diese Zeile hat {count} Zellen, die Kopfzeile {headers}.',
  },
  'The file lacks the column {names}. It has: {found}.': {
    one: 'In der Datei fehlt die Spalte {names}. Sie enthält: {found}.',
    other: 'In der Datei fehlen die Spalten {names}. Sie enthält: {found}.',
  },
  'The file has no header. It must be CSV, TSV, XLSX, JSON or JSON Lines, and name the columns: {names}.':
    'Die Datei hat keine Kopfzeile. Sie muss CSV, TSV, XLSX, JSON oder JSON Lines sein und diese Spalten nennen: {names}.',
  'The file has more text after its JSON array.': 'Die Datei enthält nach ihrem JSON-Array weiteren Text.',
  'Each row of a JSON file must be an object.': 'Jede Zeile einer JSON-Datei muss ein Objekt sein.',
  'This row is nested too deeply.': 'Diese Zeile ist zu tief verschachtelt.',
  'This row is over 4 MB long.': 'Diese Zeile ist länger als 4 MB.',
  'The JSON is not closed. The file may be cut short.':
    'Das JSON ist nicht abgeschlossen. Die Datei ist vielleicht unvollständig.',
  'This row is not JSON: {cause}': 'Diese Zeile ist kein JSON: {cause}',
  'The option encoding must be the name of one, such as windows-1250.':
    'Die Option encoding muss eine Kodierung nennen, etwa windows-1250.',
  'The option dateOrder must be dmy, mdy or ymd.': 'Die Option dateOrder muss dmy, mdy oder ymd sein.',
  'The option decimalMark must be "." or ",".': 'Die Option decimalMark muss "." oder "," sein.',
  'The option firstYear must be a year, such as 1950.': 'Die Option firstYear muss ein Jahr sein, etwa 1950.',
  'The option sheet must be the name of a sheet.': 'Die Option sheet muss der Name eines Blatts sein.',
  'A file can have at most {max} rows. Split it.': 'Eine Datei darf höchstens {max} Zeilen haben. Teilen Sie sie auf.',
  'The file is an OpenDocument file, not an XLSX workbook. Save it as XLSX or CSV.':
    'Die Datei ist eine OpenDocument-Datei und keine XLSX-Arbeitsmappe. Speichern Sie sie als XLSX oder CSV.',
  'The file is an archive or a document, not an XLSX workbook. Save it as XLSX or CSV.':
    'Die Datei ist ein Archiv oder ein Dokument und keine XLSX-Arbeitsmappe. Speichern Sie sie als XLSX oder CSV.',
  'a formula with no result': 'eine Formel ohne Ergebnis',
  'a text that the workbook has lost': 'einen Text, der in der Arbeitsmappe fehlt',
  'the error {code}': 'den Fehler {code}',

  // Status phrases
  'Bad Request': 'Ungültige Anfrage',
  Unauthorized: 'Nicht angemeldet',
  Forbidden: 'Zugriff verweigert',
  'Not Found': 'Nicht gefunden',
  'Method Not Allowed': 'Methode nicht erlaubt',
  'Not Acceptable': 'Nicht annehmbar',
  Conflict: 'Konflikt',
  Gone: 'Nicht mehr vorhanden',
  'Precondition Failed': 'Vorbedingung nicht erfüllt',
  'Payload Too Large': 'Inhalt zu groß',
  'Unsupported Media Type': 'Medientyp nicht unterstützt',
  'Unprocessable Entity': 'Inhalt nicht verarbeitbar',
  'Too Many Requests': 'Zu viele Anfragen',

  // The default messages of class-validator
  '$property should not be null or undefined': '$property muss angegeben werden',
  '$property should not be empty': '$property darf nicht leer sein',
  '$property must be equal to $constraint1': '$property muss gleich $constraint1 sein',
  '$property must be one of the following values: $constraint1': '$property muss einer dieser Werte sein: $constraint1',
  '$property should not be one of the following values: $constraint1':
    '$property darf keiner dieser Werte sein: $constraint1',
  '$property must be one of the following values: $constraint2': '$property muss einer dieser Werte sein: $constraint2',
  '$property must be a string': '$property muss ein Text sein',
  '$property must be an integer number': '$property muss eine ganze Zahl sein',
  '$property must be a number conforming to the specified constraints':
    '$property muss eine Zahl sein, die den Vorgaben entspricht',
  '$property must be a boolean value': '$property muss ein Wahrheitswert sein',
  '$property must be a Date instance': '$property muss ein Datum sein',
  '$property must be an array': '$property muss eine Liste sein',
  '$property must not be less than $constraint1': '$property darf nicht kleiner als $constraint1 sein',
  '$property must not be greater than $constraint1': '$property darf nicht größer als $constraint1 sein',
  '$property must be a positive number': '$property muss eine positive Zahl sein',
  '$property must be a negative number': '$property muss eine negative Zahl sein',
  '$property is not a valid decimal number.': '$property ist keine gültige Dezimalzahl.',
  '$property must be a valid ISO 8601 date string': '$property muss ein gültiges Datum nach ISO 8601 sein',
  'minimal allowed date for $property is $constraint1': 'das früheste erlaubte Datum für $property ist $constraint1',
  'maximal allowed date for $property is $constraint1': 'das späteste erlaubte Datum für $property ist $constraint1',
  '$property must be longer than or equal to $constraint1 characters':
    '$property muss mindestens $constraint1 Zeichen lang sein',
  '$property must be shorter than or equal to $constraint1 characters':
    '$property darf höchstens $constraint1 Zeichen lang sein',
  '$property must be shorter than or equal to $constraint2 characters':
    '$property darf höchstens $constraint2 Zeichen lang sein',
  '$property must be longer than or equal to $constraint1 and shorter than or equal to $constraint2 characters':
    '$property muss $constraint1 bis $constraint2 Zeichen lang sein',
  '$property must match $constraint1 regular expression': '$property muss zum regulären Ausdruck $constraint1 passen',
  '$property must be an email': '$property muss eine E-Mail-Adresse sein',
  '$property must be a URL address': '$property muss eine URL sein',
  '$property must be a UUID': '$property muss eine UUID sein',
  '$property must be a valid phone number': '$property muss eine gültige Telefonnummer sein',
  '$property must contain only letters (a-zA-Z)': '$property darf nur Buchstaben enthalten (a-zA-Z)',
  '$property must contain only letters and numbers': '$property darf nur Buchstaben und Ziffern enthalten',
  '$property is not strong enough': '$property ist nicht sicher genug',
  '$property must contain at least $constraint1 elements': '$property muss mindestens $constraint1 Einträge enthalten',
  '$property must contain no more than $constraint1 elements':
    '$property darf höchstens $constraint1 Einträge enthalten',
  "All $property's elements must be unique": 'Alle Einträge von $property müssen verschieden sein',
  'Give one of: $constraint1.': 'Geben Sie einen dieser Werte an: $constraint1.',

  // The admin, the built-in pages and autocomplete
  'All dates': 'Alle Daten',
  All: 'Alle',
  '{name} from': '{name} ab',
  '{name} up to': '{name} bis',
  '{name} above': '{name} über',
  '{name} below': '{name} unter',
  '{name} is empty': '{name} ist leer',
  '{name} contains': '{name} enthält',
  '{name} starts with': '{name} beginnt mit',
  'Delete {name}?': '{name} löschen?',
  'This cannot be undone.': 'Das lässt sich nicht rückgängig machen.',
  'This applies to {count} row.': { one: 'Das betrifft {count} Datensatz.', other: 'Das betrifft {count} Datensätze.' },
  'This cannot be deleted, because these rows refer to it:':
    'Das Löschen ist nicht möglich, weil diese Datensätze darauf verweisen:',
  'This would also delete rows that you may not delete: {names}.':
    'Dabei würden auch Datensätze gelöscht, die Sie nicht löschen dürfen: {names}.',
  'Back to the list': 'Zurück zur Liste',
  'These rows refer to it:': 'Diese Datensätze verweisen darauf:',
  'These rows will be deleted too:': 'Diese Datensätze werden ebenfalls gelöscht:',
  'These rows will lose their link:': 'Diese Datensätze verlieren ihre Verknüpfung:',
  'Yes, delete': 'Ja, löschen',
  Confirm: 'Bestätigen',
  Cancel: 'Abbrechen',
  'At least {count} row': { one: 'Mindestens {count} Datensatz', other: 'Mindestens {count} Datensätze' },
  'More than {count} row': { one: 'Mehr als {count} Datensatz', other: 'Mehr als {count} Datensätze' },
  '{count} row': { one: '{count} Datensatz', other: '{count} Datensätze' },
  'and {count} other': { one: 'und {count} weiterer', other: 'und {count} weitere' },
  'Add {name}': '{name} hinzufügen',
  'Change {name}': '{name} ändern',
  '{name} list': 'Liste: {name}',
  'There is nothing here that you may see.': 'Hier gibt es nichts, was Sie sehen dürfen.',
  Home: 'Start',
  Models: 'Modelle',
  Administration: 'Verwaltung',
  'Skip to content': 'Zum Inhalt springen',
  'View site': 'Website ansehen',
  'View on site': 'Auf der Website ansehen',
  'Sign out': 'Abmelden',
  Breadcrumbs: 'Navigationspfad',
  'No rows match.': 'Keine Datensätze gefunden.',
  'There are no rows yet.': 'Es gibt noch keine Datensätze.',
  'The list is empty.': 'Die Liste ist leer.',
  Save: 'Speichern',
  'Save and continue': 'Speichern und weiter bearbeiten',
  'Save and add another': 'Speichern und neu hinzufügen',
  Submit: 'Absenden',
  Export: 'Exportieren',
  Search: 'Suche',
  Apply: 'Anwenden',
  Clear: 'Zurücksetzen',
  Dates: 'Zeiträume',
  'Choose an action': 'Aktion wählen',
  Go: 'Weiter',
  'All that match, on every page': 'Alle Treffer auf allen Seiten',
  'Select {name}': '{name} auswählen',
  Selected: 'Ausgewählt',
  'Select all on this page': 'Alle auf dieser Seite auswählen',
  'Select at least one row.': 'Wählen Sie mindestens einen Datensatz aus.',
  Change: 'Ändern',
  'Add a row': 'Zeile hinzufügen',
  '{count} row was deleted.': {
    one: '{count} Datensatz wurde gelöscht.',
    other: '{count} Datensätze wurden gelöscht.',
  },
  '{count} row was changed.': {
    one: '{count} Datensatz wurde geändert.',
    other: '{count} Datensätze wurden geändert.',
  },
  '“{name}” was applied to {count} row.': {
    one: '„{name}“ wurde auf {count} Datensatz angewendet.',
    other: '„{name}“ wurde auf {count} Datensätze angewendet.',
  },
  '“{name}” was added.': '„{name}“ wurde hinzugefügt.',
  '“{name}” was saved.': '„{name}“ wurde gespeichert.',
  '“{name}” was deleted.': '„{name}“ wurde gelöscht.',
  'You may not change this value.': 'Sie dürfen diesen Wert nicht ändern.',
  'The number of rows has changed since you opened this page. Check it, and confirm again.':
    'Die Zahl der Datensätze hat sich geändert, seit Sie diese Seite geöffnet haben. Prüfen Sie sie und bestätigen Sie erneut.',
  Previous: 'Zurück',
  Next: 'Weiter',
  Pages: 'Seiten',
  '{count} byte': { one: '{count} Byte', other: '{count} Bytes' },
  Yes: 'Ja',
  No: 'Nein',
  Item: 'Eintrag',
  'Choose {names} again. A file is not kept when the form comes back.':
    'Wählen Sie {names} erneut aus. Eine Datei bleibt nicht erhalten, wenn das Formular erneut angezeigt wird.',
  'Type this again. A password is not kept when the form comes back.':
    'Geben Sie dies erneut ein. Ein Passwort bleibt nicht erhalten, wenn das Formular erneut angezeigt wird.',
  'Remove it': 'Entfernen',
  'Now:': 'Aktuell:',
  'Choose among the matches for “{term}”, or search again.':
    'Wählen Sie einen der Treffer für „{term}“ oder suchen Sie erneut.',
  'Search, then press Enter': 'Suchen, dann Eingabetaste drücken',
  'Search for {name}': 'Suchen: {name}',
  'Type to search': 'Zum Suchen tippen',
  'No matches': 'Keine Treffer',
  'Type to find more': 'Tippen, um weitere zu finden',
  'The search has failed.': 'Die Suche ist fehlgeschlagen.',

  // The browsable API
  'The formats are: {formats}.': 'Die Formate sind: {formats}.',
  'The types on offer are: {types}.': 'Verfügbare Typen: {types}.',
  Forms: 'Formulare',
  'A browser needs JavaScript to send PUT, PATCH, DELETE or raw JSON, so those forms are hidden.':
    'Ein Browser braucht JavaScript, um PUT, PATCH, DELETE oder reines JSON zu senden. Diese Formulare sind daher ausgeblendet.',
  'Back to {path}': 'Zurück zu {path}',
  Response: 'Antwort',
  'The reply has no body.': 'Die Antwort hat keinen Inhalt.',
  required: 'erforderlich',
  'write-only': 'nur schreibbar',
  'not shown': 'nicht angezeigt',
  filter: 'Filter',
  'This sends the request at once, without asking again.': 'Die Anfrage wird sofort und ohne Rückfrage gesendet.',
  'Raw JSON': 'Reines JSON',
  'JSON body': 'JSON-Inhalt',
  'Send {method}': '{method} senden',
  'Nothing has changed.': 'Es wurde nichts geändert.',
  'The server answered with a redirect.': 'Der Server hat mit einer Weiterleitung geantwortet.',
  'The server did not answer.': 'Der Server hat nicht geantwortet.',
  'Only the first line is shown.': {
    one: 'Nur die erste Zeile wird angezeigt.',
    other: 'Nur die ersten {count} Zeilen werden angezeigt.',
  },
};
