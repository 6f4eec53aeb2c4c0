using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text;
using Newtonsoft.Json;

namespace demo {
    public class Author { public string firstName, lastName; }
    public abstract class Book { public string title, isbn; public Author author; }
    public class Travelogue : Book {}
    public class Comedy : Book {}
    public class Philosophy : Book {}
    public class Person { public string name; public Person spouse; }
    public class Node { public string name; public Node parent; public List<Node> children; }
    public class Shelf { public List<string> front, back; }
    public class Index { public Dictionary<string, Author> byName; public Dictionary<int, Author> byNumber; public HashSet<string> tags; }
    public enum Color { Red, Green, Blue }
    public class Values { public long whole; public double tenth; public Color color; public byte[] bytes; public DateTime date; public string text, nothing; }
    public class World { public List<Book> books; public Person ann; public Node tree; public Shelf shelf; public Index index; public Values values; }

    // Reads a World from standard input, checks it, renames the first book's author, and writes it back.
    static class Exchange {
        static void Check(bool condition, string what) {
            if (!condition) throw new Exception(what);
        }

        static void Main() {
            var settings = new JsonSerializerSettings {
                PreserveReferencesHandling = PreserveReferencesHandling.All,
                TypeNameHandling = TypeNameHandling.Auto,
            };
            var utf8 = new UTF8Encoding(false);
            var world = JsonConvert.DeserializeObject<World>(new StreamReader(Console.OpenStandardInput(), utf8).ReadToEnd(), settings);
            Check(world.books[1] is Comedy, "kind");
            Check(ReferenceEquals(world.books[0].author, world.books[2].author), "shared author");
            Check(ReferenceEquals(world.index.byName["vance"], world.books[0].author), "author in a map");
            Check(ReferenceEquals(world.ann.spouse.spouse, world.ann), "cycle");
            Check(ReferenceEquals(world.tree.children[0].children[0].parent.parent, world.tree), "parents");
            Check(ReferenceEquals(world.shelf.front, world.shelf.back), "shared list");
            Check(world.values.bytes.SequenceEqual(new byte[] {0, 1, 127, 128, 255}), "bytes");
            Check(world.values.date == new DateTime(2016, 4, 2, 12, 34, 56, 789) && world.values.color == Color.Green, "values");
            world.books[0].author.firstName = "John";
            using (var output = new StreamWriter(Console.OpenStandardOutput(), utf8)) {
                output.Write(JsonConvert.SerializeObject(world, settings));
            }
        }
    }
}
