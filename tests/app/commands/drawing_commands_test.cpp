#include <QCryptographicHash>
#include <QDir>
#include <QImage>
#include <QStandardPaths>
#include <QTemporaryDir>
#include <QXmlStreamReader>

#include "planner/core/atomic_file.h"
#include "planner/core/version.h"
#include "tests/support/corridor.h"
#include "tests/support/program.h"
#include "tests/support/refusal.h"
#include "tests/support/suite.h"

namespace sunward::test {

class DrawingCommandsTest : public QObject {
  Q_OBJECT

  static constexpr const char* kMarkup = "<b>R&D</b> <img src='x'/> %1";

  std::unique_ptr<QTemporaryDir> folder_;
  QString corridor_;

  QString in_folder(const QString& name) const { return folder_->filePath(name); }
  QByteArray content(const QString& name) const {
    QFile file(in_folder(name));
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
  }
  ProgramResult make(const QString& command, const QString& name,
                     const QStringList& more = {}) const {
    return run_sunward(QStringList{command, corridor_, "--out", in_folder(name)} + more);
  }
  QString pdf_words(const QString& name) const {
    return run_program("pdftotext", {"-layout", in_folder(name), "-"}).out.simplified();
  }
  /// Empty if the file is not well-formed.
  QString svg_words(const QString& name) const {
    QXmlStreamReader reader(content(name));
    QStringList texts;
    while (!reader.atEnd()) {
      if (reader.readNext() == QXmlStreamReader::StartElement && reader.name() == u"text") {
        texts << reader.readElementText();
      }
    }
    return reader.hasError() ? "" : texts.join(' ').simplified();
  }
  /// At the centre of one of the corridor's cells, by GDAL's own reading.
  double value_in(const QString& name, int column) const {
    const QString x = QString::number(36180 + 360 * column);
    return run_program("gdallocationinfo", {"-valonly", "-geoloc", in_folder(name), x, "71820"})
        .out.toDouble();
  }

 private slots:
  void init() {
    folder_ = std::make_unique<QTemporaryDir>();
    corridor_ = write_corridor(in_folder("site"));
  }

  void a_png_has_the_chosen_width() {
    for (const char* part : {"both", "map", "plots", "frames", "oblique", "profile"}) {
      const ProgramResult result =
          make("figure", "f.png", {"--part", part, "--width", "700", "--json"});
      SUNWARD_COMPARE_STATUS(result, 0);
      QCOMPARE(result.json()["file"], in_folder("f.png"));
      QVERIFY(!result.err.contains("QStandardPaths"));
      const QImage image(in_folder("f.png"));
      QCOMPARE(image.width(), 700);
      QVERIFY(!image.allGray());
    }
  }

  void svg_and_pdf_are_drawings_in_which_names_stay_text() {
    const QStringList names = {"--set",  QString("name=") + kMarkup + "\x01",
                               "--set",  "waypoints[0].name=</text><script>",
                               "--show", "fastest-plan"};
    for (const char* name : {"f.svg", "f.pdf"}) {
      const ProgramResult result = make("figure", name, names);
      SUNWARD_COMPARE_STATUS(result, 0);
    }
    QVERIFY(!content("f.svg").contains("<script"));
    for (const QString& words : {svg_words("f.svg"), pdf_words("f.pdf")}) {
      for (const char* part : {kMarkup, "</text><script>", "Expect 0.8 of 1 waypoint",
                               "Charge (Wh)", "Recommended plan", "Fastest plan"}) {
        SUNWARD_VERIFY_HAS(words, part);
      }
    }
  }

  void a_figure_repeats_the_missions_choices() {
    make("figure", "usual.svg");
    for (const char* part :
         {"37 km", "° E", "polar stereographic", "Terrain: ground.tif", "End, safe", "=1+1"}) {
      SUNWARD_VERIFY_HAS(svg_words("usual.svg"), part);
    }
    const ProgramResult result =
        make("figure", "f.pdf",
             {"--set", R"(figure={"part": "map", "layers": ["slope"], "credit": "Our survey",
        "colours": ["slope=grey,0,40"], "hide": ["names", "fastest-plan"], "width_mm": 180, "height_mm": 127, "type_pt": 7})"});
    SUNWARD_COMPARE_STATUS(result, 0);
    const QString words = pdf_words("f.pdf");
    for (const char* part : {"Slope (°)", " 40", "Our survey"}) SUNWARD_VERIFY_HAS(words, part);
    for (const char* part : {"=1+1", "Fastest plan", "Charge (Wh)"})
      QVERIFY2(!words.contains(part), part);
    const QStringList size = run_program("pdfinfo", {in_folder("f.pdf")})
                                 .out.section("Page size:", 1)
                                 .simplified()
                                 .split(' ');
    SUNWARD_COMPARE_NEAR(size.value(0).toDouble(), 180 / 25.4 * 72, 1);
    SUNWARD_COMPARE_NEAR(size.value(2).toDouble(), 127 / 25.4 * 72, 1);
  }

  void an_animation_is_numbered_frames_and_a_video_where_it_can_be() {
    const ProgramResult result = make(
        "figure", "100%.png", {"--part", "oblique", "--animate", "3", "--width", "401", "--json"});
    SUNWARD_COMPARE_STATUS(result, 0);
    const QImage first(in_folder("100%-0001.png"));
    const QImage last(in_folder("100%-0003.png"));
    QVERIFY(first.width() == 401 && first.size() == last.size() && first != last);
    const bool has_ffmpeg = !QStandardPaths::findExecutable("ffmpeg").isEmpty();
    QCOMPARE(result.json()["video"], has_ffmpeg ? in_folder("100%.mp4") : "");
    QCOMPARE(content("100%.mp4").contains("ftyp"), has_ffmpeg);
  }

  void trade_studies_draw_their_charts() {
    const QStringList sweep = {"sweep", corridor_, "--vary", "planner.risk_bound=0.1,0.3",
                               "--figure"};
    const ProgramResult result = run_sunward(sweep + QStringList{in_folder("sweep.svg")});
    SUNWARD_COMPARE_STATUS(result, 0);
    SUNWARD_VERIFY_HAS(svg_words("sweep.svg"), "Risk bound (%)");
    SUNWARD_VERIFY_HAS(run_sunward(sweep + QStringList{in_folder("sweep.jpg")}).err, "--figure");
    run_sunward({"stress", corridor_, "--trials", "50", "--figure", in_folder("stress.pdf")});
    SUNWARD_VERIFY_HAS(pdf_words("stress.pdf"), "Trials lost (%)");
    make("report", "r.pdf", {"--trials", "20", "--ask", "sweep --vary planner.risk_bound=0.1,0.3"});
    SUNWARD_VERIFY_HAS(pdf_words("r.pdf"), "Sweep over Risk bound");
    QVERIFY(!pdf_words("r.pdf").contains("risk_bound"));
  }

  void a_figure_follows_a_trial_or_compares_two_missions() {
    make("figure", "lost.svg", {"--part", "frames", "--trial", "lost", "--trials", "50"});
    SUNWARD_VERIFY_HAS(svg_words("lost.svg"), "to a fatal fault");
    make("figure", "trials.svg", {"--layer", "trial-losses", "--trials", "50"});
    SUNWARD_VERIFY_HAS(svg_words("trials.svg"), "of 50 lost");
    make("figure", "both.svg", {"--compare", corridor_, "--set", "start.energy_wh=1500"});
    SUNWARD_VERIFY_HAS(svg_words("both.svg"), "Pinned plan");
  }

  void the_users_vectors_are_drawn_with_their_names() {
    make("export", "targets.gpkg", {"--set", "waypoints[0].name=<u>Old target"});
    const ProgramResult result = make(
        "figure", "f.svg", {"--set", R"(layers=[{"name": "<i>Mine", "file": "../targets.gpkg"}])"});
    SUNWARD_COMPARE_STATUS(result, 0);
    SUNWARD_VERIFY_HAS(svg_words("f.svg"), "<i>Mine");
    SUNWARD_VERIFY_HAS(svg_words("f.svg"), "<u>Old target");
  }

  void the_report_holds_what_a_review_needs() {
    const QStringList trials = {"--trials", "200", "--seed", "7", "--policy", "optimal"};
    const ProgramResult result =
        make("report", "r.pdf",
             trials + QStringList{"--policy", "online", "--set", QString("name=") + kMarkup});
    SUNWARD_COMPARE_STATUS(result, 0);
    const int lost =
        run_sunward(QStringList{"simulate", corridor_, "--json"} + trials).json()["lost"].toInt();
    const QStringList parts = {
        kMarkup,
        "Expect 0.8 of 1 waypoint, with a 26 % chance of losing the rover",
        "The mission's risk",
        "Mean irradiance",
        "Science 1",
        "Steepest slope",
        "Longest shadow 4.0 h",
        "Least charge 1,200 Wh",
        "How the risks relate",
        QString("fault (%1)").arg(lost),
        "against the optimal policy",
        "It is fatal",
        "--policy optimal --trials 200 --seed 7",
        "Sunward " + QString::fromStdString(std::string(program_version())),
        QCryptographicHash::hash(content("site/ground.tif"), QCryptographicHash::Sha256).toHex()};
    const QString words = pdf_words("r.pdf");
    for (const QString& part : parts) SUNWARD_VERIFY_HAS(words, part);

    make("report", "bounded.pdf", {"--method", "risk-bounded", "--trials", "20"});
    for (const char* part : {"Risk 26 %", "policy: online", "3,600 s × 100 Wh"}) {
      SUNWARD_VERIFY_HAS(pdf_words("bounded.pdf"), part);
    }
  }

  void a_mission_without_a_plan_is_still_drawn() {
    for (const char* change : {"havens=[]", "planner.risk_bound=0.01"}) {
      for (const char* command : {"figure", "report"}) {
        const QString name = QString(command) + ".pdf";
        QFile::remove(in_folder(name));
        const ProgramResult result = make(command, name, {"--set", change, "--trials", "20"});
        SUNWARD_COMPARE_STATUS(result, 1);
        SUNWARD_VERIFY_HAS(pdf_words(name), change[0] == 'h' ? "Add a haven" : "No safe plan.");
      }
    }
  }

  void layers_are_exported_with_their_values_in_place() {
    for (const char* layer :
         {"relief", "elevation", "slope", "mean-irradiance", "longest-darkness", "light", "earth",
          "permanent-shadow", "blocked", "recovery-risk", "charge-needed", "recovery-direction",
          "trial-visits", "trial-losses"}) {
      const ProgramResult result = make("export", QString(layer) + ".tif", {"--layer", layer});
      SUNWARD_COMPARE_STATUS(result, 0);
    }
    for (int column = 0; column < 3; ++column) {
      SUNWARD_COMPARE_NEAR(value_in("recovery-risk.tif", column), 100 * corridor_risk(3 - column),
                           0.05);
    }
    QCOMPARE(value_in("trial-visits.tif", 0), 100.0);
    QCOMPARE(value_in("longest-darkness.tif", 1), 12.0);
    SUNWARD_VERIFY_HAS(run_program("gdalinfo", {in_folder("slope.tif")}).out, "1737400");

    make("export", "own.tif",
         {"--set", R"(layers=[{"name": "Mine", "file": "../recovery-risk.tif"}])", "--layer",
          "Mine"});
    QCOMPARE(value_in("own.tif", 1), value_in("recovery-risk.tif", 1));
  }

  void bad_requests_name_their_cause_and_write_nothing() {
    const std::vector<std::pair<QStringList, QString>> requests = {
        {{"figure", "x.jpg"}, ".png"},
        {{"figure", "x.png", "--width", "10"}, "--width"},
        {{"figure", "x.png", "--layer", "ice"}, "mean-irradiance"},
        {{"figure", "x.png", "--layer", "slope", "--layer", "elevation"}, "choose one"},
        {{"figure", "x.png", "--colours", "slope=rainbow"}, "viridis"},
        {{"figure", "x.png", "--colours", "slope=20,10"}, "rising range"},
        {{"figure", "x.png", "--hide", "legend"}, "time-ticks"},
        {{"figure", "x.png", "--extent", "5,0,1,9"}, "--extent"},
        {{"figure", "x.png", "--set", "figure.part=globe"}, "figure.part"},
        {{"figure", "x.png", "--set", "figure.width_mm=50", "--set", "figure.type_pt=20"},
         "smaller type"},
        {{"figure", "x.pdf", "--animate", "3"}, ".png"},
        {{"figure", "x.png", "--time", "2020-01-01"}, "--time"},
        {{"figure", "x.png", "--trial", "lost", "--set", "faults=[]"}, "was lost"},
        {{"report", "x.pdf", "--layer", "recovery-risk", "--set", "havens=[]"}, "needs a haven"},
        {{"report", "missing/x.pdf"}, "missing"},
        {{"export", "x.tif"}, "name exactly one"},
        {{"export", "x.tif", "--layer", "graticule"}, "no values"},
        {{"export", "x.csv", "--layer", "slope"}, ".tif"}};
    for (const auto& [words, cause] : requests) {
      const ProgramResult result = make(words[0], words[1], words.mid(2));
      SUNWARD_COMPARE_STATUS(result, 2);
      SUNWARD_VERIFY_HAS(result.err, cause);
      QVERIFY(!QFile::exists(in_folder(words[1])));
    }
  }

  void a_full_disk_leaves_the_old_file() {
    for (const QStringList& words : {QStringList{"figure", "f.png"},
                                     {"figure", "f.svg"},
                                     {"report", "r.pdf"},
                                     {"export", "l.tif", "--layer", "slope"}}) {
      write_atomically(in_folder(words[1]).toStdString(), "old");
      const QStringList before = QDir(folder_->path()).entryList(QDir::Files | QDir::Hidden);
      const ProgramResult result =
          run_program("prlimit", QStringList{"--fsize=200", program_path().c_str(), words[0],
                                             corridor_, "--out", in_folder(words[1])} +
                                     words.mid(2));
      SUNWARD_COMPARE_STATUS(result, 2);
      QCOMPARE(content(words[1]), "old");
      QCOMPARE(QDir(folder_->path()).entryList(QDir::Files | QDir::Hidden), before);
    }
  }
};

SUNWARD_SUITE(DrawingCommandsTest);

}  // namespace sunward::test

#include "drawing_commands_test.moc"
