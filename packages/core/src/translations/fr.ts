// French. A language model translated these messages, and no native speaker has reviewed them.
import type { Catalog } from './catalog';

export const fr: Catalog = {
  // Requests, authentication and bodies
  'The token is not valid.': 'Le jeton n’est pas valide.',
  'The credentials are not name:password in Base64.':
    'Les identifiants ne sont pas au format nom:mot de passe en Base64.',
  'The name or the password is wrong.': 'Le nom ou le mot de passe est incorrect.',
  'The Authorization header must be "{scheme}" and one word.':
    'L’en-tête Authorization doit contenir « {scheme} » suivi d’un mot.',
  'This field is required.': 'Ce champ doit être rempli.',
  'You do not have permission to do this.': 'Vous n’avez pas le droit de faire cela.',
  'You must sign in to do this.': 'Vous devez vous connecter pour faire cela.',
  'The credentials are not valid.': 'Les identifiants ne sont pas valides.',
  'Too many requests. Try again in {count} seconds.': {
    one: 'Trop de requêtes. Réessayez dans {count} seconde.',
    other: 'Trop de requêtes. Réessayez dans {count} secondes.',
  },
  'A request can have at most {count} parameters.': {
    one: 'Une requête peut avoir au plus {count} paramètre.',
    other: 'Une requête peut avoir au plus {count} paramètres.',
  },
  'This request came from another site.': 'Cette requête provient d’un autre site.',
  'The charset "{charset}" is not known.': 'Le jeu de caractères « {charset} » est inconnu.',
  'The body is not text in {charset}.': 'Le corps de la requête n’est pas du texte en {charset}.',
  'The body is not a multipart form: {cause}': 'Le corps de la requête n’est pas un formulaire multipart : {cause}',
  'A request can have at most {count} files.': {
    one: 'Une requête peut contenir au plus {count} fichier.',
    other: 'Une requête peut contenir au plus {count} fichiers.',
  },
  'A part of the form has a charset that cannot be read in a part. Send UTF-8.':
    'Une partie du formulaire a un jeu de caractères qui ne peut pas y être lu. Envoyez de l’UTF-8.',
  'The body is not JSON: {cause}': 'Le corps de la requête n’est pas du JSON : {cause}',
  'The encoding "{encoding}" cannot be read.': 'L’encodage « {encoding} » ne peut pas être lu.',
  'The body could not be read to its end.': 'Le corps de la requête n’a pas pu être lu jusqu’au bout.',
  'A body can have at most {count} bytes.': 'Le corps d’une requête ne peut pas dépasser {count} octets.',
  'A file can have at most {count} bytes.': 'Un fichier ne peut pas dépasser {count} octets.',
  'The text of a form can have at most {count} bytes.': 'Le texte d’un formulaire ne peut pas dépasser {count} octets.',
  'A body of the type "{type}" cannot be read. Send one of: {types}.':
    'Un corps de type « {type} » ne peut pas être lu. Envoyez l’un de ces types : {types}.',
  'Data can be nested at most {count} deep.': {
    one: 'Les données peuvent être imbriquées sur {count} niveau au plus.',
    other: 'Les données peuvent être imbriquées sur {count} niveaux au plus.',
  },
  'Give valid JSON.': 'Indiquez du JSON valide.',
  'A redirect cannot lead to a script.': 'Une redirection ne peut pas mener à un script.',

  // Fields
  'each value in {message}': 'Pour chaque valeur : {message}',
  'This value is not valid.': 'Cette valeur n’est pas valide.',
  'Send this field whole or in parts, not both.': 'Envoyez ce champ soit en entier, soit en plusieurs parties.',
  'Send this field as JSON text.': 'Envoyez ce champ sous forme de texte JSON.',
  'Send JSON here, not a file.': 'Envoyez ici du JSON, et non un fichier.',
  'The name of a field can have at most {count} parts.': 'Le nom d’un champ peut avoir au plus {count} parties.',
  'Number the items of this list, as in [0] and [1].': 'Numérotez les éléments de cette liste, par exemple [0] et [1].',
  'Give at most {count} items in all lists together.': {
    one: 'Indiquez au plus {count} élément pour l’ensemble des listes.',
    other: 'Indiquez au plus {count} éléments pour l’ensemble des listes.',
  },
  'This field may not be null.': 'Ce champ n’accepte pas la valeur null.',
  'Give a list.': 'Indiquez une liste.',
  'Give at most {count} items.': {
    one: 'Indiquez au plus {count} élément.',
    other: 'Indiquez au plus {count} éléments.',
  },
  'Give at least {count} items.': {
    one: 'Indiquez au moins {count} élément.',
    other: 'Indiquez au moins {count} éléments.',
  },
  'The remaining items were not checked.': 'Les éléments restants n’ont pas été vérifiés.',
  'Give an object of fields.': 'Indiquez un objet avec des champs.',
  'Give a string, with no NUL or broken character in it.': 'Indiquez un texte sans NUL ni caractère corrompu.',
  'Give a whole number.': 'Indiquez un nombre entier.',
  'Give a number, such as 1500 or 1.5.': 'Indiquez un nombre, par exemple 1500 ou 1.5.',
  'Give a number with a point for its decimals and no other marks, such as 1500 or 1.50.':
    'Indiquez un nombre avec un point décimal et sans autre signe, par exemple 1500 ou 1.50.',
  'Give true or false.': 'Indiquez true ou false.',
  'Give a date that exists, as YYYY-MM-DD.': 'Indiquez une date qui existe, au format AAAA-MM-JJ.',
  'Give a time as hh:mm or hh:mm:ss.': 'Indiquez une heure au format hh:mm ou hh:mm:ss.',
  'Give a date and time, such as 2024-05-01T12:30:00Z.':
    'Indiquez une date et une heure, par exemple 2024-05-01T12:30:00Z.',
  'Give a UUID.': 'Indiquez un UUID.',
  'Give Base64.': 'Indiquez la valeur en Base64.',
  'Give JSON with no NUL, broken character or endless number.':
    'Indiquez du JSON sans NUL, caractère corrompu ni nombre infini.',
  'Give one of: {choices}.': 'Indiquez l’une de ces valeurs : {choices}.',
  'This field may not be blank.': 'Ce champ ne doit pas rester vide.',
  'Use at least {count} characters.': {
    one: 'Utilisez au moins {count} caractère.',
    other: 'Utilisez au moins {count} caractères.',
  },
  'Give an email address.': 'Indiquez une adresse e-mail.',
  'Give a URL that starts with https://.': 'Indiquez une URL qui commence par https://.',
  'This is not in the right form.': 'Le format n’est pas le bon.',
  'Give at least {min}.': 'Indiquez au moins {min}.',
  'Give at most {max}.': 'Indiquez au plus {max}.',
  'Send a number with this many digits as a string.': 'Envoyez un nombre aussi long sous forme de chaîne.',
  'This number is too large.': 'Ce nombre est trop grand.',
  'Use at most {count} decimal places.': {
    one: 'Utilisez au plus {count} décimale.',
    other: 'Utilisez au plus {count} décimales.',
  },
  'The clocks of {timeZone} show this time twice. Give another, or add an offset such as +01:00.':
    'Cette heure existe deux fois dans le fuseau {timeZone}. Indiquez-en une autre, ou ajoutez un décalage tel que +01:00.',
  'The clocks of {timeZone} skip this time. Give another, or add an offset such as +01:00.':
    'Cette heure n’existe pas dans le fuseau {timeZone}. Indiquez-en une autre, ou ajoutez un décalage tel que +01:00.',
  'Give the {fields} of a row, as a list.': 'Indiquez {fields} d’un enregistrement, sous forme de liste.',
  'Give the {fields} of a row.': 'Indiquez la valeur de {fields} d’un enregistrement.',
  'More than one row has this value.': 'Plusieurs enregistrements ont cette valeur.',
  'Send a file, in a form with enctype="multipart/form-data".':
    'Envoyez un fichier, dans un formulaire avec enctype="multipart/form-data".',
  'The file is empty.': 'Le fichier est vide.',
  'Choose a file of one of these kinds: {kinds}.': 'Choisissez un fichier de l’un de ces types : {kinds}.',
  'Choose a file of at most {size}.': 'Choisissez un fichier de {size} au plus.',
  '{size} GB': '{size} Go',
  '{size} MB': '{size} Mo',
  '{size} KB': '{size} Ko',
  '{size} bytes': '{size} octets',

  // Archives
  'That day has not come yet.': 'Ce jour n’est pas encore arrivé.',
  'No year is given.': 'Aucune année n’est indiquée.',
  'No month is given.': 'Aucun mois n’est indiqué.',
  'No week is given.': 'Aucune semaine n’est indiquée.',
  'No day is given.': 'Aucun jour n’est indiqué.',
  'There is nothing in this period.': 'Il n’y a rien pour cette période.',
  'There is no such date.': 'Cette date n’existe pas.',

  // Forms and formsets
  'Someone else has changed this since you opened it.':
    'Quelqu’un d’autre a modifié ceci depuis que vous l’avez ouvert.',
  'What you typed is kept below. Save again to replace their changes.':
    'Votre saisie est conservée ci-dessous. Enregistrez à nouveau pour remplacer ses modifications.',
  '{label} has changed.': 'Le champ {label} a changé.',
  'The rows under “{label}” have changed.': 'Les lignes sous « {label} » ont changé.',
  '{label} is now on.': 'La case {label} est maintenant cochée.',
  '{label} is now off.': 'La case {label} est maintenant décochée.',
  '{label} is now empty.': 'Le champ {label} est maintenant vide.',
  '{label} is now “{value}”.': 'Le champ {label} vaut maintenant « {value} ».',
  'Give a plain value, not an object or a file.': 'Indiquez une valeur simple, et non un objet ou un fichier.',
  'Choose one file.': 'Choisissez un seul fichier.',
  'Give one value.': 'Indiquez une seule valeur.',
  'Choose a new file or remove this one, not both.':
    'Choisissez un nouveau fichier ou retirez celui-ci, mais pas les deux.',
  '(unchanged)': '(inchangé)',
  'This number can be read in two ways. Type it with digits only.':
    'Ce nombre est ambigu. Saisissez uniquement des chiffres.',
  'This number can be read in two ways. Type {whole} or {fraction}.':
    'Ce nombre est ambigu. Saisissez {whole} ou {fraction}.',
  'This date can be read in two ways. Type it as YYYY-MM-DD.':
    'Cette date est ambiguë. Saisissez-la au format AAAA-MM-JJ.',
  Delete: 'Supprimer',
  "The ids of the rows are missing, so they would be added a second time. Send each row's `hiddenHtml`.":
    'Les identifiants des lignes manquent : elles seraient ajoutées une seconde fois. Envoyez le `hiddenHtml` de chaque ligne.',
  'Give at least {count} row.': { one: 'Indiquez au moins {count} ligne.', other: 'Indiquez au moins {count} lignes.' },
  'Give at most {count} row.': { one: 'Indiquez au plus {count} ligne.', other: 'Indiquez au plus {count} lignes.' },
  'Send each value under a name of its own, as in "{prefix}-0-title".':
    'Envoyez chaque valeur sous son propre nom, par exemple « {prefix}-0-title ».',
  'A formset can have at most {count} row.': {
    one: 'Un formulaire peut avoir au plus {count} ligne.',
    other: 'Un formulaire peut avoir au plus {count} lignes.',
  },
  'Someone else has deleted or moved this row. Save again to add it as a new row.':
    'Quelqu’un d’autre a supprimé ou déplacé cette ligne. Enregistrez à nouveau pour l’ajouter comme nouvelle ligne.',
  'Only the first {count} row are shown.': {
    one: 'Seule la première ligne est affichée.',
    other: 'Seules les {count} premières lignes sont affichées.',
  },
  'Row {number}': 'Ligne {number}',
  'New row': 'Nouvelle ligne',
  '{label}, row {number}': '{label}, ligne {number}',

  // Rows and their columns
  'Use at most {count} characters.': {
    one: 'Utilisez au plus {count} caractère.',
    other: 'Utilisez au plus {count} caractères.',
  },
  'Use at most {count} bytes of text.': 'Utilisez au plus {count} octets de texte.',
  'Give a number from {min} to {max}.': 'Indiquez un nombre entre {min} et {max}.',
  'Use at most {count} digits before the decimal point.': {
    one: 'Utilisez au plus {count} chiffre avant la virgule.',
    other: 'Utilisez au plus {count} chiffres avant la virgule.',
  },
  'There is no such row.': 'Cet enregistrement n’existe pas.',
  row: 'ligne',
  'Another {model} already has this {fields}.':
    'Un autre enregistrement ({model}) a déjà la même valeur pour {fields}.',
  'Another {model} already has these values.': 'Un autre enregistrement ({model}) a déjà ces valeurs.',
  'The column cannot hold this value.': 'La colonne ne peut pas contenir cette valeur.',
  'Give a valid {type} value.': 'Indiquez une valeur valide de type {type}.',
  'This relation cannot be empty.': 'Cette relation ne peut pas être vide.',
  'This {model} was moved or deleted meanwhile. Nothing was stored.':
    'Cet enregistrement ({model}) a été déplacé ou supprimé entre-temps. Rien n’a été enregistré.',
  'You may not give a row these values.': 'Vous n’avez pas le droit de donner ces valeurs à un enregistrement.',
  'You may not change this row.': 'Vous n’avez pas le droit de modifier cet enregistrement.',
  'You may not delete this row.': 'Vous n’avez pas le droit de supprimer cet enregistrement.',
  'The key of a row cannot be changed.': 'La clé d’un enregistrement ne peut pas être modifiée.',
  'The text to find in "{field}" can have at most {count} characters.':
    'Le texte à chercher dans « {field} » peut avoir au plus {count} caractères.',
  '{first} and {second}': '{first} et {second}',

  // APIs, pages of lists and filters
  'The versions are: {versions}.': 'Les versions sont : {versions}.',
  'The cursor is not valid.': 'Le curseur n’est pas valide.',
  'There is no such page.': 'Cette page n’existe pas.',
  'Nest at most {count} levels.': {
    one: 'Imbriquez au plus {count} niveau.',
    other: 'Imbriquez au plus {count} niveaux.',
  },
  'This row is in the list twice.': 'Cet enregistrement figure deux fois dans la liste.',
  'There is no such row here.': 'Cet enregistrement n’existe pas ici.',
  'This row can be chosen here, but not changed.': 'Cet enregistrement peut être choisi ici, mais pas modifié.',
  'Give a URL such as {url}': 'Indiquez une URL telle que {url}',
  'Choose among: {choices}.': 'Choisissez parmi : {choices}.',
  'Give the key of a row.': 'Indiquez la clé d’un enregistrement.',
  'A precondition applies to one row, not to a list.':
    'Une précondition s’applique à un enregistrement, pas à une liste.',
  'A page is a whole number, or "last".': 'Une page est un nombre entier, ou « last ».',
  'The row must belong to the parent that the URL names.':
    'L’enregistrement doit appartenir au parent désigné par l’URL.',
  'The row has changed since it was read.': 'L’enregistrement a changé depuis sa lecture.',
  'You may not change these rows.': 'Vous n’avez pas le droit de modifier ces enregistrements.',
  'Give a year from 1 to 9998.': 'Indiquez une année entre 1 et 9998.',
  'Give two values, with a comma between them.': 'Indiquez deux valeurs, séparées par une virgule.',
  'A search cannot hold a NUL.': 'Une recherche ne peut pas contenir de NUL.',
  'Search for at most {count} words.': 'Cherchez au plus {count} mots.',

  // Refusals by the database
  'The database does not accept this value.': 'La base de données n’accepte pas cette valeur.',
  'These values conflict with those of another {model}.':
    'Ces valeurs sont en conflit avec celles d’un autre enregistrement ({model}).',
  'This {model} cannot be deleted, because other rows refer to it.':
    'Cet enregistrement ({model}) ne peut pas être supprimé, car d’autres y font référence.',
  'A row that this one refers to does not exist.': 'Un enregistrement auquel celui-ci fait référence n’existe pas.',
  'Another request changed the same rows. Nothing was stored: try again.':
    'Une autre requête a modifié les mêmes enregistrements. Rien n’a été enregistré : réessayez.',
  'The database does not accept this change.': 'La base de données n’accepte pas cette modification.',
  'The text to find in "{field}" is too long for SQLite.':
    'Le texte à chercher dans « {field} » est trop long pour SQLite.',
  'A row that belongs here cannot be left out.': 'Un enregistrement rattaché ici ne peut pas être omis.',

  // Exports and imports
  'A file of the format {format} holds at most {count} rows. Filter them, or choose another.':
    'Un fichier au format {format} contient au plus {count} lignes. Filtrez-les, ou choisissez un autre format.',
  'Order of dates': 'Ordre des dates',
  'Day first (dmy)': 'Jour en premier (dmy)',
  'Month first (mdy)': 'Mois en premier (mdy)',
  'Decimal mark': 'Séparateur décimal',
  'Point: 1,234.5': 'Point : 1,234.5',
  'Comma: 1.234,5': 'Virgule : 1.234,5',
  'The earliest year that two digits can mean': 'La première année que deux chiffres peuvent désigner',
  'Encoding, such as windows-1250': 'Encodage, par exemple windows-1250',
  '(optional)': '(facultatif)',
  'CSV, TSV, XLSX, JSON or JSON Lines, with the columns {names}.':
    'CSV, TSV, XLSX, JSON ou JSON Lines, avec les colonnes {names}.',
  File: 'Fichier',
  Options: 'Options',
  Preview: 'Aperçu',
  Import: 'Importer',
  'These columns are ignored: {names}.': 'Ces colonnes sont ignorées : {names}.',
  Errors: 'Erreurs',
  Row: 'Ligne',
  Column: 'Colonne',
  Cause: 'Cause',
  Changes: 'Modifications',
  Action: 'Action',
  Key: 'Clé',
  Values: 'Valeurs',
  Report: 'Rapport',
  'Nothing was stored. Mend the file, and send it again.':
    'Rien n’a été enregistré. Corrigez le fichier, puis renvoyez-le.',
  '{count} created': { one: '{count} créée', other: '{count} créées' },
  '{count} updated': { one: '{count} modifiée', other: '{count} modifiées' },
  '{count} unchanged': { one: '{count} inchangée', other: '{count} inchangées' },
  '{count} skipped': { one: '{count} ignorée', other: '{count} ignorées' },
  'Nothing is stored yet. The import would give: {counts}.':
    'Rien n’est encore enregistré. L’import donnerait ces lignes : {counts}.',
  'The import is done: {counts}.': 'L’import est terminé. Lignes : {counts}.',
  '(empty)': '(vide)',
  create: 'créer',
  update: 'modifier',
  'To store this, choose the file again and press Import.':
    'Pour enregistrer, choisissez à nouveau le fichier et cliquez sur Importer.',
  'Store these changes': 'Enregistrer ces modifications',
  'Tell from the file': 'Déduire du fichier',
  'And {count} more.': 'Et {count} de plus.',
  'Sheet of a workbook, or key of a JSON list': 'Feuille d’un classeur, ou clé d’une liste JSON',
  'Rows to leave out, such as 1-3, 9': 'Lignes à omettre, par exemple 1-3, 9',
  'Rows to import even if they look like totals or headings':
    'Lignes à importer même si elles ressemblent à des totaux ou à des titres',
  'Download an empty file with these columns:': 'Télécharger un fichier vide avec ces colonnes :',
  'The file has no column {names}, so every row is new.':
    'Le fichier n’a pas de colonne {names} : chaque ligne est donc nouvelle.',
  'A provisional value is not from the file, and may differ when it is stored.':
    'Une valeur provisoire ne vient pas du fichier et peut différer à l’enregistrement.',
  'The file is refused': 'Le fichier est refusé',
  'The stored rows have changed since the preview, so nothing was stored. Check this new preview.':
    'Les lignes enregistrées ont changé depuis l’aperçu : rien n’a été enregistré. Vérifiez ce nouvel aperçu.',
  'This file has been imported already. It was not imported again.':
    'Ce fichier a déjà été importé. Il n’a pas été importé de nouveau.',
  Result: 'Résultat',
  'Download the first {count} refused rows': 'Télécharger les {count} premières lignes refusées',
  'Download the refused rows': 'Télécharger les lignes refusées',
  'The other rows were not stored either, and must be sent again too.':
    'Les autres lignes n’ont pas été enregistrées non plus et doivent aussi être renvoyées.',
  '(provisional)': '(provisoire)',
  'Row {rows} is skipped.': { one: 'La ligne {rows} est ignorée.', other: 'Les lignes {rows} sont ignorées.' },
  'Row {rows} is a total, and is left out. To import it, set the option keepRows.': {
    one: 'La ligne {rows} est un total et elle est omise. Pour l’importer, définissez l’option keepRows.',
    other: 'Les lignes {rows} sont des totaux et elles sont omises. Pour les importer, définissez l’option keepRows.',
  },
  'Row {rows} is a heading or a note, and is left out. To import it, set the option keepRows.': {
    one: 'La ligne {rows} est un titre ou une note et elle est omise. Pour l’importer, définissez l’option keepRows.',
    other:
      'Les lignes {rows} sont des titres ou des notes et elles sont omises. Pour les importer, définissez l’option keepRows.',
  },
  'Row {rows} looks like a total, but is read as data. To leave it out, set the option skipRows.': {
    one: 'La ligne {rows} ressemble à un total, mais elle est lue comme des données. Pour l’omettre, définissez l’option skipRows.',
    other:
      'Les lignes {rows} ressemblent à des totaux, mais elles sont lues comme des données. Pour les omettre, définissez l’option skipRows.',
  },
  'Row {rows} has only one value, and is read as data. To leave it out, set the option skipRows.': {
    one: 'La ligne {rows} n’a qu’une valeur et elle est lue comme des données. Pour l’omettre, définissez l’option skipRows.',
    other:
      'Les lignes {rows} n’ont qu’une valeur et elles sont lues comme des données. Pour les omettre, définissez l’option skipRows.',
  },
  'Row {rows} is hidden, and is read too. To leave it out, set the option skipRows.': {
    one: 'La ligne {rows} est masquée, et elle est lue aussi. Pour l’omettre, définissez l’option skipRows.',
    other: 'Les lignes {rows} sont masquées, et elles sont lues aussi. Pour les omettre, définissez l’option skipRows.',
  },
  'This row may be a total.': 'Cette ligne est peut-être un total.',
  'This row may be a heading or a note.': 'Cette ligne est peut-être un titre ou une note.',
  'Set the option skipRows to {row} to leave it out, or keepRows to {row} to import it.':
    'Définissez l’option skipRows sur {row} pour l’omettre, ou keepRows sur {row} pour l’importer.',
  'In the column {column}, numbers are rounded as the file shows them.':
    'Dans la colonne {column}, les nombres sont arrondis comme le fichier les affiche.',
  'This column has amounts in {first} and in {second}. Use one currency.':
    'Cette colonne contient des montants en {first} et en {second}. Utilisez une seule devise.',
  'Give a whole number, with no percent sign.': 'Indiquez un nombre entier, sans signe de pourcentage.',
  'In the column {column}, the currency {currency} is left out.':
    'Dans la colonne {column}, la devise {currency} est omise.',
  'In the column {column}, a dash is read as 0.': 'Dans la colonne {column}, un tiret est lu comme 0.',
  'In the column {column}, a number such as {value} is read as negative.':
    'Dans la colonne {column}, un nombre tel que {value} est lu comme négatif.',
  'In the column {column}, a percentage is read as a fraction: 15% is 0.15.':
    'Dans la colonne {column}, un pourcentage est lu comme une fraction : 15 % vaut 0,15.',
  'The encoding of the file cannot be told. Save it as UTF-8, or set the option encoding to the one that reads line {line} rightly: {readings}.':
    'L’encodage du fichier ne peut pas être déterminé. Enregistrez-le en UTF-8, ou définissez l’option encoding sur celui qui lit correctement la ligne {line} : {readings}.',
  'This row is a second header, after that in row {row}. Keep one table in a file, or set the option skipRows to {rows}.':
    'Cette ligne est un second en-tête, après celui de la ligne {row}. Gardez un seul tableau par fichier, ou définissez l’option skipRows sur {rows}.',
  'Rows {first} and {last} are read as one header.': 'Les lignes {first} et {last} sont lues comme un seul en-tête.',
  'The rows are read from the key {name}.': 'Les lignes sont lues sous la clé {name}.',
  'The rows could be in more than one place. Set the option sheet to their key: {names}.':
    'Les lignes pourraient se trouver à plusieurs endroits. Définissez l’option sheet sur leur clé : {names}.',
  'The option skipRows must list rows, such as 1-3, 9.':
    'L’option skipRows doit énumérer des lignes, par exemple 1-3, 9.',
  'The option keepRows must list rows, such as 1-3, 9, or be all.':
    'L’option keepRows doit énumérer des lignes, par exemple 1-3, 9, ou valoir all.',
  'The sheet has too many merged cells.': 'La feuille a trop de cellules fusionnées.',
  'The workbook has too many number formats.': 'Le classeur a trop de formats de nombre.',
  'Year first (ymd)': 'Année en premier (ymd)',
  'The options skipRows and keepRows were set for another file. Check them, and send the file again.':
    'Les options skipRows et keepRows ont été définies pour un autre fichier. Vérifiez-les, puis renvoyez le fichier.',
  'Other values in this column are percentages. Add a percent sign.':
    'D’autres valeurs de cette colonne sont des pourcentages. Ajoutez un signe de pourcentage.',
  'In the column {column}, {value} is read as {number}. If that is wrong, set the option decimalMark.':
    'Dans la colonne {column}, {value} est lu comme {number}. Si c’est faux, définissez l’option decimalMark.',
  'The file is read as one row. To read a list in it, set the option sheet to its key: {names}.':
    'Le fichier est lu comme une seule ligne. Pour lire une liste qu’il contient, définissez l’option sheet sur sa clé : {names}.',
  'The file has no rows.': 'Le fichier n’a aucune ligne.',
  'No {model} has the {fields} {value}.': 'Aucun enregistrement ({model}) n’a la valeur {value} pour {fields}.',
  'More than one {model} has the {fields} {value}.':
    'Plusieurs enregistrements ({model}) ont la valeur {value} pour {fields}.',
  'No row has this key. Leave it empty for a new row.':
    'Aucun enregistrement n’a cette clé. Laissez-la vide pour en créer un.',
  'Row {row} has the same key.': 'La ligne {row} a la même clé.',
  'More than one stored row has this key.': 'Plusieurs enregistrements existants ont cette clé.',
  'No file was sent. Send one, as the field "file" of a multipart form.':
    'Aucun fichier n’a été envoyé. Envoyez-en un dans le champ « file » d’un formulaire multipart.',
  'The previewed file is damaged. Choose it again.': 'Le fichier de l’aperçu est endommagé. Choisissez-le à nouveau.',
  'A file can have at most {max} bytes. Split it.': 'Un fichier ne peut pas dépasser {max} octets. Divisez-le.',
  'The cell holds {content}.': 'La cellule contient {content}.',
  'Give a number, with no unit.': 'Indiquez un nombre, sans unité.',
  '{value} could be {first} or {second}. Set the option decimalMark to "." or ",".':
    '{value} peut valoir {first} ou {second}. Réglez l’option decimalMark sur "." ou ",".',
  '{value} does not tell its century. Set the option firstYear: with 1950, years are from 1950 to 2049. If the year is first, also set dateOrder to ymd.':
    '{value} n’indique pas son siècle. Réglez l’option firstYear : avec 1950, les années vont de 1950 à 2049. Si l’année est en premier, réglez aussi dateOrder sur ymd.',
  'Give the day first.': 'Indiquez le jour en premier.',
  'Give the month first.': 'Indiquez le mois en premier.',
  'Give a date without a time.': 'Indiquez une date sans heure.',
  'Give the year first.': 'Indiquez l’année en premier.',
  'The dates are in two orders, as in {examples}. Set the option dateOrder to dmy or mdy.':
    'Les dates suivent deux ordres, comme {examples}. Réglez l’option dateOrder sur dmy ou mdy.',
  'Every date could be day-first or month-first, as {value} can. Set the option dateOrder to dmy or mdy.':
    'Chaque date pourrait commencer par le jour ou par le mois, comme {value}. Réglez l’option dateOrder sur dmy ou mdy.',
  'A spreadsheet has rounded this number. Format its column as text.':
    'Un tableur a arrondi ce nombre. Mettez sa colonne au format texte.',
  'This JSON has a number that is too long to be kept exactly. Put it in quotes.':
    'Ce JSON contient un nombre trop long pour rester exact. Mettez-le entre guillemets.',
  'A workbook can unpack to at most {max} bytes. Save it as CSV, or split it.':
    'Un classeur décompressé ne peut pas dépasser {max} octets. Enregistrez-le en CSV, ou divisez-le.',
  'The workbook is damaged or cut short ({cause}). Save it again.':
    'Le classeur est endommagé ou tronqué ({cause}). Enregistrez-le à nouveau.',
  'A quote opens in this row and is never closed. The file may be cut short.':
    'Un guillemet ouvert dans cette ligne n’est jamais fermé. Le fichier est peut-être tronqué.',
  'This row is over 4 MB long. A quote may not be closed.':
    'Cette ligne dépasse 4 Mo. Un guillemet n’est peut-être pas fermé.',
  'A cell of this row has text after its closing quote. Inside quotes, write a quote as "".':
    'Une cellule de cette ligne a du texte après son guillemet fermant. Entre guillemets, un guillemet s’écrit "".',
  'The file is not UTF-8, and was read as Windows-1252. If its accents are wrong, set the option encoding.':
    'Le fichier n’est pas en UTF-8 et a été lu en Windows-1252. Si ses accents sont incorrects, réglez l’option encoding.',
  'The file is cut short: it ends in the middle of a character.':
    'Le fichier est tronqué : il se termine au milieu d’un caractère.',
  'Line {line} of the file is not text in {encoding}. Set the option encoding to another.':
    'La ligne {line} du fichier n’est pas du texte en {encoding}. Donnez une autre valeur à l’option encoding.',
  'Line {line} of the file is not UTF-8, as the rest is. Mend it, or set the option encoding.':
    'La ligne {line} du fichier n’est pas en UTF-8, contrairement au reste. Corrigez-la, ou réglez l’option encoding.',
  'The file is an old Excel file, or one with a password.':
    'Le fichier est un ancien fichier Excel, ou il est protégé par un mot de passe.',
  'The file is a PDF.': 'Le fichier est un PDF.',
  'The file is a picture.': 'Le fichier est une image.',
  'The file is an archive.': 'Le fichier est une archive.',
  'The file is not text.': 'Le fichier n’est pas du texte.',
  'The file is XML or a web page.': 'Le fichier est du XML ou une page web.',
  'This row has {name} twice.': 'Cette ligne contient deux fois {name}.',
  'The sheets {names} all have the columns. Set the option sheet to one.':
    'Les feuilles {names} ont toutes les colonnes. Réglez l’option sheet sur l’une d’elles.',
  'The workbook has no such sheet. Set the option sheet to one of: {names}.':
    'Le classeur n’a pas cette feuille. Réglez l’option sheet sur l’une de celles-ci : {names}.',
  'Save it as CSV or XLSX, or send TSV, JSON or JSON Lines.':
    'Enregistrez-le en CSV ou XLSX, ou envoyez du TSV, du JSON ou du JSON Lines.',
  'The header is in row {row}. What stands above it is not read.':
    'L’en-tête est à la ligne {row}. Ce qui le précède n’est pas lu.',
  'A column that has no header is not read.': 'Une colonne sans en-tête n’est pas lue.',
  'This cell is merged with the one below. Unmerge them, and give each row its value.':
    'Cette cellule est fusionnée avec celle du dessous. Séparez-les, et donnez à chaque ligne sa valeur.',
  'A row that repeats the header is not read.': 'Une ligne qui répète l’en-tête n’est pas lue.',
  'The file has two columns for {name}. Remove one.': 'Le fichier a deux colonnes pour {name}. Supprimez-en une.',
  'It may be cut short.': 'Elle est peut-être tronquée.',
  'A cell that holds the separator must be in quotes.':
    'Une cellule qui contient le séparateur doit être entre guillemets.',
  'This row has {count} cell, and the header {headers}.': {
    one: 'Cette ligne a {count} cellule, et l’en-tête {headers}.',
    other: 'Cette ligne a {count} cellules, et l’en-tête {headers}.',
  },
  'The file lacks the column {names}. It has: {found}.': {
    one: 'Il manque au fichier la colonne {names}. Il contient : {found}.',
    other: 'Il manque au fichier les colonnes {names}. Il contient : {found}.',
  },
  'The file has no header. It must be CSV, TSV, XLSX, JSON or JSON Lines, and name the columns: {names}.':
    'Le fichier n’a pas d’en-tête. Il doit être en CSV, TSV, XLSX, JSON ou JSON Lines, et nommer les colonnes : {names}.',
  'The file has more text after its JSON array.': 'Le fichier contient du texte après son tableau JSON.',
  'Each row of a JSON file must be an object.': 'Chaque ligne d’un fichier JSON doit être un objet.',
  'This row is nested too deeply.': 'Cette ligne est imbriquée trop profondément.',
  'This row is over 4 MB long.': 'Cette ligne dépasse 4 Mo.',
  'The JSON is not closed. The file may be cut short.': 'Le JSON n’est pas fermé. Le fichier est peut-être tronqué.',
  'This row is not JSON: {cause}': 'Cette ligne n’est pas du JSON : {cause}',
  'The option encoding must be the name of one, such as windows-1250.':
    'L’option encoding doit nommer un encodage, par exemple windows-1250.',
  'The option dateOrder must be dmy, mdy or ymd.': 'L’option dateOrder doit valoir dmy, mdy ou ymd.',
  'The option decimalMark must be "." or ",".': 'L’option decimalMark doit valoir "." ou ",".',
  'The option firstYear must be a year, such as 1950.': 'L’option firstYear doit être une année, par exemple 1950.',
  'The option sheet must be the name of a sheet.': 'L’option sheet doit être le nom d’une feuille.',
  'A file can have at most {max} rows. Split it.': 'Un fichier peut avoir au plus {max} lignes. Divisez-le.',
  'The file is an OpenDocument file, not an XLSX workbook. Save it as XLSX or CSV.':
    'Le fichier est un fichier OpenDocument, pas un classeur XLSX. Enregistrez-le en XLSX ou CSV.',
  'The file is an archive or a document, not an XLSX workbook. Save it as XLSX or CSV.':
    'Le fichier est une archive ou un document, pas un classeur XLSX. Enregistrez-le en XLSX ou CSV.',
  'a formula with no result': 'une formule sans résultat',
  'a text that the workbook has lost': 'un texte que le classeur a perdu',
  'the error {code}': 'l’erreur {code}',

  // Status phrases
  'Bad Request': 'Requête incorrecte',
  Unauthorized: 'Non authentifié',
  Forbidden: 'Accès interdit',
  'Not Found': 'Introuvable',
  'Method Not Allowed': 'Méthode non autorisée',
  'Not Acceptable': 'Non acceptable',
  Conflict: 'Conflit',
  Gone: 'N’existe plus',
  'Precondition Failed': 'Précondition non remplie',
  'Payload Too Large': 'Contenu trop volumineux',
  'Unsupported Media Type': 'Type de média non pris en charge',
  'Unprocessable Entity': 'Contenu impossible à traiter',
  'Too Many Requests': 'Trop de requêtes',

  // The default messages of class-validator
  '$property should not be null or undefined': '$property doit être indiqué',
  '$property should not be empty': '$property ne doit pas être vide',
  '$property must be equal to $constraint1': '$property doit valoir $constraint1',
  '$property must be one of the following values: $constraint1':
    '$property doit être l’une de ces valeurs : $constraint1',
  '$property should not be one of the following values: $constraint1':
    '$property ne doit être aucune de ces valeurs : $constraint1',
  '$property must be one of the following values: $constraint2':
    '$property doit être l’une de ces valeurs : $constraint2',
  '$property must be a string': '$property doit être un texte',
  '$property must be an integer number': '$property doit être un nombre entier',
  '$property must be a number conforming to the specified constraints':
    '$property doit être un nombre conforme aux contraintes',
  '$property must be a boolean value': '$property doit être un booléen',
  '$property must be a Date instance': '$property doit être une date',
  '$property must be an array': '$property doit être une liste',
  '$property must not be less than $constraint1': '$property doit valoir au moins $constraint1',
  '$property must not be greater than $constraint1': '$property ne doit pas dépasser $constraint1',
  '$property must be a positive number': '$property doit être un nombre positif',
  '$property must be a negative number': '$property doit être un nombre négatif',
  '$property is not a valid decimal number.': '$property n’est pas un nombre décimal valide.',
  '$property must be a valid ISO 8601 date string': '$property doit être une date ISO 8601 valide',
  'minimal allowed date for $property is $constraint1': 'la première date permise pour $property est $constraint1',
  'maximal allowed date for $property is $constraint1': 'la dernière date permise pour $property est $constraint1',
  '$property must be longer than or equal to $constraint1 characters':
    '$property doit avoir au moins $constraint1 caractères',
  '$property must be shorter than or equal to $constraint1 characters':
    '$property doit avoir au plus $constraint1 caractères',
  '$property must be shorter than or equal to $constraint2 characters':
    '$property doit avoir au plus $constraint2 caractères',
  '$property must be longer than or equal to $constraint1 and shorter than or equal to $constraint2 characters':
    '$property doit avoir entre $constraint1 et $constraint2 caractères',
  '$property must match $constraint1 regular expression':
    '$property doit correspondre à l’expression régulière $constraint1',
  '$property must be an email': '$property doit être une adresse e-mail',
  '$property must be a URL address': '$property doit être une URL',
  '$property must be a UUID': '$property doit être un UUID',
  '$property must be a valid phone number': '$property doit être un numéro de téléphone valide',
  '$property must contain only letters (a-zA-Z)': '$property ne doit contenir que des lettres (a-zA-Z)',
  '$property must contain only letters and numbers': '$property ne doit contenir que des lettres et des chiffres',
  '$property is not strong enough': '$property n’est pas assez robuste',
  '$property must contain at least $constraint1 elements': '$property doit contenir au moins $constraint1 éléments',
  '$property must contain no more than $constraint1 elements': '$property doit contenir au plus $constraint1 éléments',
  "All $property's elements must be unique": 'Tous les éléments de $property doivent être différents',
  'Give one of: $constraint1.': 'Indiquez l’une de ces valeurs : $constraint1.',

  // The admin, the built-in pages and autocomplete
  'All dates': 'Toutes les dates',
  All: 'Tous',
  '{name} from': '{name} à partir de',
  '{name} up to': '{name} jusqu’à',
  '{name} above': '{name} au-dessus de',
  '{name} below': '{name} en dessous de',
  '{name} is empty': '{name} est vide',
  '{name} contains': '{name} contient',
  '{name} starts with': '{name} commence par',
  'Delete {name}?': 'Supprimer {name} ?',
  'This cannot be undone.': 'Cette action est irréversible.',
  'This applies to {count} row.': { one: 'Cela concerne {count} ligne.', other: 'Cela concerne {count} lignes.' },
  'This cannot be deleted, because these rows refer to it:':
    'La suppression est impossible, car ces lignes y font référence :',
  'This would also delete rows that you may not delete: {names}.':
    'Cela supprimerait aussi des lignes que vous n’avez pas le droit de supprimer : {names}.',
  'Back to the list': 'Retour à la liste',
  'These rows refer to it:': 'Ces lignes y font référence :',
  'These rows will be deleted too:': 'Ces lignes seront aussi supprimées :',
  'These rows will lose their link:': 'Ces lignes perdront leur lien :',
  'Yes, delete': 'Oui, supprimer',
  Confirm: 'Confirmer',
  Cancel: 'Annuler',
  'At least {count} row': { one: 'Au moins {count} ligne', other: 'Au moins {count} lignes' },
  'More than {count} row': { one: 'Plus de {count} ligne', other: 'Plus de {count} lignes' },
  '{count} row': { one: '{count} ligne', other: '{count} lignes' },
  'and {count} other': { one: 'et {count} autre', other: 'et {count} autres' },
  'Add {name}': 'Ajouter {name}',
  'Change {name}': 'Modifier {name}',
  '{name} list': 'Liste : {name}',
  'There is nothing here that you may see.': 'Il n’y a rien ici que vous puissiez consulter.',
  Home: 'Accueil',
  Models: 'Modèles',
  Administration: 'Administration',
  'Skip to content': 'Aller au contenu',
  'View site': 'Voir le site',
  'View on site': 'Voir sur le site',
  'Sign out': 'Se déconnecter',
  Breadcrumbs: 'Fil d’Ariane',
  'No rows match.': 'Aucune ligne ne correspond.',
  'There are no rows yet.': 'Il n’y a pas encore de lignes.',
  'The list is empty.': 'La liste est vide.',
  Save: 'Enregistrer',
  'Save and continue': 'Enregistrer et continuer',
  'Save and add another': 'Enregistrer et ajouter un autre',
  Submit: 'Envoyer',
  Export: 'Exporter',
  Search: 'Recherche',
  Apply: 'Appliquer',
  Clear: 'Effacer',
  Dates: 'Dates',
  'Choose an action': 'Choisir une action',
  Go: 'Continuer',
  'All that match, on every page': 'Tous les résultats, sur toutes les pages',
  'Select {name}': 'Sélectionner {name}',
  Selected: 'Sélection',
  'Select all on this page': 'Tout sélectionner sur cette page',
  'Select at least one row.': 'Sélectionnez au moins une ligne.',
  Change: 'Modifier',
  'Add a row': 'Ajouter une ligne',
  '{count} row was deleted.': { one: '{count} ligne a été supprimée.', other: '{count} lignes ont été supprimées.' },
  '{count} row was changed.': { one: '{count} ligne a été modifiée.', other: '{count} lignes ont été modifiées.' },
  '“{name}” was applied to {count} row.': {
    one: '« {name} » a été appliqué à {count} ligne.',
    other: '« {name} » a été appliqué à {count} lignes.',
  },
  '“{name}” was added.': '« {name} » a été ajouté.',
  '“{name}” was saved.': '« {name} » a été enregistré.',
  '“{name}” was deleted.': '« {name} » a été supprimé.',
  'You may not change this value.': 'Vous n’avez pas le droit de modifier cette valeur.',
  'The number of rows has changed since you opened this page. Check it, and confirm again.':
    'Le nombre de lignes a changé depuis l’ouverture de cette page. Vérifiez-le, puis confirmez de nouveau.',
  Previous: 'Précédent',
  Next: 'Suivant',
  Pages: 'Pages',
  '{count} byte': { one: '{count} octet', other: '{count} octets' },
  Yes: 'Oui',
  No: 'Non',
  Item: 'Élément',
  'Choose {names} again. A file is not kept when the form comes back.':
    'Choisissez de nouveau {names}. Un fichier n’est pas conservé quand le formulaire est réaffiché.',
  'Type this again. A password is not kept when the form comes back.':
    'Saisissez-le de nouveau. Un mot de passe n’est pas conservé quand le formulaire est réaffiché.',
  'Remove it': 'Le retirer',
  'Now:': 'Actuellement :',
  'Choose among the matches for “{term}”, or search again.':
    'Choisissez parmi les résultats pour « {term} », ou relancez la recherche.',
  'Search, then press Enter': 'Cherchez, puis appuyez sur Entrée',
  'Search for {name}': 'Rechercher : {name}',
  'Type to search': 'Tapez pour chercher',
  'No matches': 'Aucun résultat',
  'Type to find more': 'Tapez pour en trouver d’autres',
  'The search has failed.': 'La recherche a échoué.',

  // The browsable API
  'The formats are: {formats}.': 'Les formats sont : {formats}.',
  'The types on offer are: {types}.': 'Les types disponibles sont : {types}.',
  Forms: 'Formulaires',
  'A browser needs JavaScript to send PUT, PATCH, DELETE or raw JSON, so those forms are hidden.':
    'Un navigateur a besoin de JavaScript pour envoyer PUT, PATCH, DELETE ou du JSON brut. Ces formulaires sont donc masqués.',
  'Back to {path}': 'Retour à {path}',
  Response: 'Réponse',
  'The reply has no body.': 'La réponse n’a pas de corps.',
  required: 'obligatoire',
  'write-only': 'en écriture seule',
  'not shown': 'non affiché',
  filter: 'filtre',
  'This sends the request at once, without asking again.': 'La requête est envoyée aussitôt, sans confirmation.',
  'Raw JSON': 'JSON brut',
  'JSON body': 'Corps JSON',
  'Send {method}': 'Envoyer {method}',
  'Nothing has changed.': 'Rien n’a changé.',
  'The server answered with a redirect.': 'Le serveur a répondu par une redirection.',
  'The server did not answer.': 'Le serveur n’a pas répondu.',
  'Only the first line is shown.': {
    one: 'Seule la première ligne est affichée.',
    other: 'Seules les {count} premières lignes sont affichées.',
  },
};
